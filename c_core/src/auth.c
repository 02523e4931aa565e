/* SHA-256 as in FIPS 180-4, whose names it uses, and HMAC as in RFC 2104. */
#include "sensorvet/auth.h"

#include "container.h"

/* Generated from schema/table.toml: auth signature */
/* clang-format off */
/* The signature. */
#define SV_TABLE_AUTH_TAG SV_TAG('a', 'u', 't', 'h')

/* A signature is the last section, so that it covers all the others. */
typedef struct SV_MAY_ALIAS {
    uint32_t version;         /* a keyed board refuses one lower than it has had for the kind */
    uint8_t mac[SV_MAC_SIZE]; /* the HMAC-SHA-256 of all the file before it */
} sv_table_signature;
/* clang-format on */
/* End of generated text. */

enum { ROUNDS = 64, STATE_WORDS = 8, BLOCK_WORDS = 16, BLOCK_SIZE = 4 * BLOCK_WORDS };
/* A message is padded with this byte, then zeros, and then its length in bits in two words. */
enum { END_MARK = 0x80, LENGTH_SIZE = 8 };
enum { INNER_PAD = 0x36, OUTER_PAD = 0x5C };

/* The fractions of the cube roots of the first 64 primes. */
static const uint32_t ROUND_CONSTANTS[ROUNDS] = {
    0x428A2F98, 0x71374491, 0xB5C0FBCF, 0xE9B5DBA5, 0x3956C25B, 0x59F111F1, 0x923F82A4, 0xAB1C5ED5,
    0xD807AA98, 0x12835B01, 0x243185BE, 0x550C7DC3, 0x72BE5D74, 0x80DEB1FE, 0x9BDC06A7, 0xC19BF174,
    0xE49B69C1, 0xEFBE4786, 0x0FC19DC6, 0x240CA1CC, 0x2DE92C6F, 0x4A7484AA, 0x5CB0A9DC, 0x76F988DA,
    0x983E5152, 0xA831C66D, 0xB00327C8, 0xBF597FC7, 0xC6E00BF3, 0xD5A79147, 0x06CA6351, 0x14292967,
    0x27B70A85, 0x2E1B2138, 0x4D2C6DFC, 0x53380D13, 0x650A7354, 0x766A0ABB, 0x81C2C92E, 0x92722C85,
    0xA2BFE8A1, 0xA81A664B, 0xC24B8B70, 0xC76C51A3, 0xD192E819, 0xD6990624, 0xF40E3585, 0x106AA070,
    0x19A4C116, 0x1E376C08, 0x2748774C, 0x34B0BCB5, 0x391C0CB3, 0x4ED8AA4A, 0x5B9CCA4F, 0x682E6FF3,
    0x748F82EE, 0x78A5636F, 0x84C87814, 0x8CC70208, 0x90BEFFFA, 0xA4506CEB, 0xBEF9A3F7, 0xC67178F2};

typedef struct {
    uint32_t words[STATE_WORDS];
} hash_state;

/* The fractions of the square roots of the first 8 primes. */
static const hash_state FIRST_STATE = {{0x6A09E667, 0xBB67AE85, 0x3C6EF372, 0xA54FF53A, 0x510E527F,
                                        0x9B05688C, 0x1F83D9AB, 0x5BE0CD19}};

typedef struct {
    uint32_t length; /* bytes so far */
    hash_state state;
    uint32_t block[BLOCK_WORDS]; /* the bytes since the last whole block, as big-endian words */
} running_hash;

static uint32_t rotate(uint32_t word, int bits) {
    return word >> bits | word << (32 - bits);
}

/* Slides a window of 16 words along the schedule:
 * W[t + 16] = sigma1(W[t + 14]) + W[t + 9] + sigma0(W[t + 1]) + W[t] */
static void advance_schedule(uint32_t *w) {
    const uint32_t sigma0 = rotate(w[1], 7) ^ rotate(w[1], 18) ^ (w[1] >> 3);
    const uint32_t sigma1 = rotate(w[14], 17) ^ rotate(w[14], 19) ^ (w[14] >> 10);
    const uint32_t next = sigma1 + w[9] + sigma0 + w[0];
    for (int i = 1; i < BLOCK_WORDS; i++) {
        w[i - 1] = w[i];
    }
    w[BLOCK_WORDS - 1] = next;
}

/* Uses up the block, whose words are the first of the schedule. */
static void compress(running_hash *hash) {
    enum { A, B, C, D, E, F, G, H };
    hash_state working = hash->state;
    uint32_t *v = working.words;
    uint32_t *w = hash->block;
    for (int t = 0; t < ROUNDS; t++) {
        const uint32_t sum0 = rotate(v[A], 2) ^ rotate(v[A], 13) ^ rotate(v[A], 22);
        const uint32_t sum1 = rotate(v[E], 6) ^ rotate(v[E], 11) ^ rotate(v[E], 25);
        const uint32_t choice = (v[E] & v[F]) ^ (~v[E] & v[G]);
        const uint32_t majority = (v[A] & v[B]) ^ (v[A] & v[C]) ^ (v[B] & v[C]);
        const uint32_t t1 = v[H] + sum1 + choice + ROUND_CONSTANTS[t] + w[0];
        const uint32_t t2 = sum0 + majority;
        advance_schedule(w);
        for (int i = H; i > A; i--) {
            v[i] = v[i - 1];
        }
        v[E] += t1;
        v[A] = t1 + t2;
    }
    for (int i = A; i <= H; i++) {
        hash->state.words[i] += v[i];
    }
}

/* Four bytes shift a word's old contents out. */
static void add_byte(running_hash *hash, uint8_t byte) {
    uint32_t *word = &hash->block[hash->length / 4 % BLOCK_WORDS];
    *word = *word << 8 | byte;
    hash->length++;
    if (hash->length % BLOCK_SIZE == 0) {
        compress(hash);
    }
}

/* Of a block of key xor `pad`, unless `key_block` is NULL, and then the data. `digest` may be the
 * data. */
static void sha256(const uint8_t *key_block, uint8_t pad, const uint8_t *data, size_t size,
                   uint8_t *digest) {
    running_hash hash = {0};
    hash.state = FIRST_STATE;
    if (key_block != NULL) {
        for (int i = 0; i < BLOCK_SIZE; i++) {
            add_byte(&hash, (uint8_t)(key_block[i] ^ pad));
        }
    }
    for (size_t i = 0; i < size; i++) {
        add_byte(&hash, data[i]);
    }
    const uint64_t bits = (uint64_t)hash.length * 8;
    add_byte(&hash, END_MARK);
    while (hash.length % BLOCK_SIZE != BLOCK_SIZE - LENGTH_SIZE) {
        add_byte(&hash, 0);
    }
    hash.block[BLOCK_WORDS - 2] = (uint32_t)(bits >> 32);
    hash.block[BLOCK_WORDS - 1] = (uint32_t)bits;
    compress(&hash);
    for (unsigned i = 0; i < SV_MAC_SIZE; i++) {
        const unsigned later_bytes = 3 - i % 4;
        digest[i] = (uint8_t)(hash.state.words[i / 4] >> (8 * later_bytes));
    }
}

/* HMAC = H(key ^ OUTER_PAD, H(key ^ INNER_PAD, data)), with the key brought to one block. */
void sv_hmac_sha256(const uint8_t *key, size_t key_size, const uint8_t *data, size_t size,
                    uint8_t mac[SV_MAC_SIZE]) {
    uint8_t key_block[BLOCK_SIZE] = {0};
    if (key_size > BLOCK_SIZE) {
        sha256(NULL, 0, key, key_size, key_block);
    } else {
        for (size_t i = 0; i < key_size; i++) {
            key_block[i] = key[i];
        }
    }
    sha256(key_block, INNER_PAD, data, size, mac);
    sha256(key_block, OUTER_PAD, mac, SV_MAC_SIZE, mac);
}

sv_status sv_authenticate(const sv_table *table, const uint8_t *key, size_t key_size,
                          uint32_t *version) {
    const sv_section section = sv_table_section(table, SV_TABLE_AUTH_TAG);
    const sv_table_signature *signature = (const sv_table_signature *)section.data;
    const size_t signed_size = (size_t)table->length - SV_TABLE_CRC_SIZE - SV_MAC_SIZE;
    /* Only the CRC may follow, so that every other byte is signed. */
    if (section.size != sizeof *signature || signature->mac != table->bytes + signed_size) {
        return SV_ERR_SIGNATURE;
    }
    uint8_t mac[SV_MAC_SIZE];
    sv_hmac_sha256(key, key_size, table->bytes, signed_size, mac);
    /* Volatile, so that the compiler cannot stop at the first difference. */
    volatile unsigned difference = 0;
    for (int i = 0; i < SV_MAC_SIZE; i++) {
        difference = difference | (unsigned)(mac[i] ^ signature->mac[i]);
    }
    *version = signature->version;
    return difference == 0 ? SV_OK : SV_ERR_SIGNATURE;
}
