/* Signed tables. docs/security.md gives the threat model. */
#ifndef SENSORVET_AUTH_H
#define SENSORVET_AUTH_H

#include "sensorvet/table.h"

SV_BEGIN_DECLS

/* Generated from schema/table.toml: MAC_SIZE */
/* clang-format off */
/* Bytes in an HMAC-SHA-256. */
#define SV_MAC_SIZE 32
/* clang-format on */
/* End of generated text. */

/* Writes to `mac` the HMAC-SHA-256 of the `size` bytes at `data`, under a key of any length. */
void sv_hmac_sha256(const uint8_t *key, size_t key_size, const uint8_t *data, size_t size,
                    uint8_t mac[SV_MAC_SIZE]);

/* Checks the signature that `sensorvet sign` gave a table. The time taken does not depend on where
 * a signature is wrong.
 *
 *   table    from sv_table_open()
 *   key      the board's secret, of `key_size` bytes
 *   version  receives the version that was signed; trust it only with SV_OK
 *
 * Returns SV_OK, or SV_ERR_SIGNATURE if the table is unsigned, altered, or signed with another
 * key. */
SV_MUST_USE sv_status sv_authenticate(const sv_table *table, const uint8_t *key, size_t key_size,
                                      uint32_t *version);

SV_END_DECLS
#endif
