#include "sensorvet/store.h"

#include "sensorvet/crc32.h"

#define DIRECTORY_MAGIC SV_TAG('S', 'V', 'D', '1')

enum { DIRECTORY_PAGES = 2 };

static uint32_t flash_size(const sv_flash *flash) {
    return flash->page_size * flash->page_count;
}

static uint32_t directory_crc(const sv_directory *directory) {
    return sv_crc32(directory, offsetof(sv_directory, crc));
}

/* Successive generations take turns between the two pages. */
static uint32_t directory_offset(const sv_flash *flash, uint32_t generation) {
    return generation % DIRECTORY_PAGES * flash->page_size;
}

static bool extent_fits(const sv_flash *flash, sv_extent extent) {
    return extent.offset >= DIRECTORY_PAGES * flash->page_size &&
           extent.offset % flash->page_size == 0 && extent.offset <= flash_size(flash) &&
           extent.length <= flash_size(flash) - extent.offset;
}

static bool read_directory(const sv_flash *flash, uint32_t offset, sv_directory *directory) {
    const uint8_t *stored = flash->read(flash->context, offset);
    for (size_t i = 0; i < sizeof *directory; i++) {
        ((uint8_t *)directory)[i] = stored[i];
    }
    if (directory->magic != DIRECTORY_MAGIC || directory->crc != directory_crc(directory) ||
        directory_offset(flash, directory->generation) != offset) {
        return false;
    }
    for (int i = 0; i < SV_STORE_KINDS; i++) {
        if (directory->tables[i].length != 0 && !extent_fits(flash, directory->tables[i])) {
            directory->tables[i].length = 0;
        }
    }
    return true;
}

sv_status sv_store_mount(sv_store *store, const sv_flash *flash) {
    if (flash->page_size < 128 || flash->page_size % 4 != 0 ||
        flash->page_count <= DIRECTORY_PAGES) {
        return SV_ERR_FLASH;
    }
    *store = (sv_store){.flash = flash, .directory.magic = DIRECTORY_MAGIC};
    for (uint32_t page = 0; page < DIRECTORY_PAGES; page++) {
        sv_directory found;
        if (read_directory(flash, page * flash->page_size, &found) &&
            found.generation > store->directory.generation) {
            store->directory = found;
        }
    }
    return SV_OK;
}

static sv_status open_extent(const sv_flash *flash, sv_extent extent, sv_table *table) {
    return sv_table_open(table, flash->read(flash->context, extent.offset), extent.length);
}

static bool has_slot(uint8_t kind) {
    return kind >= 1 && kind <= SV_STORE_KINDS;
}

sv_status sv_store_find(const sv_store *store, uint8_t kind, sv_table *table) {
    if (!has_slot(kind) || store->directory.tables[kind - 1].length == 0) {
        return SV_ERR_NO_TABLE;
    }
    return open_extent(store->flash, store->directory.tables[kind - 1], table);
}

/* Extents start on page boundaries, so two that share no byte share no page. */
static bool is_free(const sv_store *store, sv_extent wanted) {
    for (int i = 0; i < SV_STORE_KINDS; i++) {
        const sv_extent live = store->directory.tables[i];
        if (live.length != 0 && wanted.offset < live.offset + live.length &&
            live.offset < wanted.offset + wanted.length) {
            return false;
        }
    }
    return true;
}

sv_status sv_store_begin(sv_store *store, uint32_t length) {
    store->update.length = 0;
    store->written = 0;
    if (length == 0 || length % 4 != 0) {
        return SV_ERR_MALFORMED;
    }
    sv_extent wanted = {DIRECTORY_PAGES * store->flash->page_size, length};
    for (; extent_fits(store->flash, wanted); wanted.offset += store->flash->page_size) {
        if (is_free(store, wanted)) {
            store->update = wanted;
            return SV_OK;
        }
    }
    return SV_ERR_STORE_FULL;
}

/* Erases each page on first reaching it, so that no one call blocks for long. */
static bool write_pages(const sv_flash *flash, uint32_t offset, const uint8_t *data,
                        uint32_t size) {
    while (size > 0) {
        const uint32_t room = flash->page_size - offset % flash->page_size;
        const uint32_t piece = size < room ? size : room;
        if ((room == flash->page_size && !flash->erase(flash->context, offset)) ||
            !flash->program(flash->context, offset, data, piece)) {
            return false;
        }
        const uint8_t *stored = flash->read(flash->context, offset);
        for (uint32_t i = 0; i < piece; i++) {
            if (stored[i] != data[i]) {
                return false;
            }
        }
        offset += piece;
        data += piece;
        size -= piece;
    }
    return true;
}

sv_status sv_store_write(sv_store *store, uint32_t offset, const uint8_t *data, uint32_t size) {
    if (store->update.length == 0 || offset != store->written) {
        return SV_ERR_ORDER;
    }
    if (size % 4 != 0 || size > store->update.length - offset) {
        return SV_ERR_REQUEST;
    }
    if (!write_pages(store->flash, store->update.offset + offset, data, size)) {
        store->update.length = 0;
        return SV_ERR_FLASH;
    }
    store->written += size;
    return SV_OK;
}

sv_status sv_store_staged(const sv_store *store, sv_table *table) {
    if (store->update.length == 0) {
        return SV_ERR_ORDER;
    }
    if (store->written != store->update.length) {
        return SV_ERR_TRUNCATED;
    }
    return open_extent(store->flash, store->update, table);
}

sv_status sv_store_commit(sv_store *store) {
    sv_table table;
    const sv_status status = sv_store_staged(store, &table);
    if (status != SV_OK) {
        return status;
    }
    if (!has_slot(table.kind)) {
        return SV_ERR_UNSUPPORTED;
    }
    sv_directory next = store->directory;
    next.generation++;
    next.tables[table.kind - 1] = store->update;
    next.crc = directory_crc(&next);
    const bool written = write_pages(store->flash, directory_offset(store->flash, next.generation),
                                     (const uint8_t *)&next, sizeof next);
    /* A write that reports failure may still have landed, so the flash decides what is live. */
    const sv_status mounted = sv_store_mount(store, store->flash);
    return written ? mounted : SV_ERR_FLASH;
}
