/* Signed tables. docs/security.md gives the threat model. */
#ifndef SENSORVET_AUTH_H
#define SENSORVET_AUTH_H

#include "sensorvet/table.h"

SV_BEGIN_DECLS

#define SV_MAC_SIZE 32

void sv_hmac_sha256(const uint8_t *key, size_t key_size, const uint8_t *data, size_t size,
                    uint8_t mac[SV_MAC_SIZE]);

/* SV_ERR_SIGNATURE unless the table ends in an `auth` section that was made with this key. Gives
 * the version that was signed with it. The time taken does not depend on where a signature is
 * wrong. */
SV_MUST_USE sv_status sv_authenticate(const sv_table *table, const uint8_t *key, size_t key_size,
                                      uint32_t *version);

SV_END_DECLS
#endif
