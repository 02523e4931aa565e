#include "directory.h"

#include "flash.h"
#include "sensorvet/crc32.h"

#define REPAIRED_MARK SV_TAG('F', 'I', 'X', 'D')
#define CRC32_POLYNOMIAL UINT32_C(0xEDB88320)

static uint32_t directory_crc(const sv_directory *directory) {
    return sv_crc32(directory, offsetof(sv_directory, crc));
}

/* A CRC is linear, so `syndrome`, the computed CRC xor the stored one, depends only on which bits
 * are wrong. Each step of the CRC's register gives the syndrome of the bit before. */
static bool correct_one_bit(sv_directory *directory, uint32_t syndrome) {
    uint32_t expected = UINT32_C(1) << 31;
    for (int bit = 8 * (int)sizeof *directory - 1; bit >= 0; bit--) {
        if (syndrome == expected) {
            ((uint8_t *)directory)[bit / 8] ^= (uint8_t)(1U << (bit % 8));
            return true;
        }
        expected = (expected >> 1) ^ ((expected & 1) != 0 ? CRC32_POLYNOMIAL : 0);
    }
    return false;
}

/* Clears a directory that is not valid. */
static sv_copy_state reject(sv_directory *directory, sv_copy_state state) {
    *directory = (sv_directory){0};
    return state;
}

sv_copy_state sv_directory_read(const sv_store *store, uint32_t offset, uint32_t magic,
                                uint32_t parity, sv_directory *directory) {
    const uint32_t mark_offset = offset + (uint32_t)offsetof(sv_directory_copy, repair_mark);
    uint32_t mark = 0;
    if (!sv_flash_read(store, offset, directory, sizeof *directory) ||
        !sv_flash_read(store, mark_offset, &mark, sizeof mark)) {
        return reject(directory, SV_COPY_ABSENT);
    }
    const uint32_t syndrome = directory_crc(directory) ^ directory->crc;
    const bool valid = syndrome == 0 || correct_one_bit(directory, syndrome);
    if (directory->magic != magic) {
        return reject(directory, SV_COPY_ABSENT);
    }
    if (!valid || directory->generation % 2 != parity) {
        return reject(directory, SV_COPY_DAMAGED);
    }
    if (syndrome != 0) {
        return SV_COPY_DAMAGED;
    }
    return mark == REPAIRED_MARK ? SV_COPY_REPAIRED : SV_COPY_WHOLE;
}

bool sv_directory_write(const sv_store *store, uint32_t offset, uint32_t magic) {
    sv_directory_copy copy;
    copy.directory = store->directory;
    copy.directory.magic = magic;
    copy.directory.crc = directory_crc(&copy.directory);
    copy.repair_mark = store->damaged ? REPAIRED_MARK : 0;
    return store->write(store, offset, &copy, sizeof copy, true);
}
