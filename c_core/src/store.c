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
        sv_slot *slot = &directory->slots[i];
        slot->live.length = extent_fits(flash, slot->live) ? slot->live.length : 0;
        slot->previous.length = extent_fits(flash, slot->previous) ? slot->previous.length : 0;
    }
    return true;
}

sv_status sv_store_mount(sv_store *store, const sv_flash *flash) {
    if (flash->page_size < 256 || flash->page_size % 4 != 0 ||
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
    return extent.length == 0
               ? SV_ERR_NO_TABLE
               : sv_table_open(table, flash->read(flash->context, extent.offset), extent.length);
}

static bool has_slot(uint8_t kind) {
    return kind >= 1 && kind <= SV_STORE_KINDS;
}

sv_status sv_store_find(const sv_store *store, uint8_t kind, sv_table *table) {
    return has_slot(kind) ? open_extent(store->flash, store->directory.slots[kind - 1].live, table)
                          : SV_ERR_NO_TABLE;
}

sv_status sv_store_find_previous(const sv_store *store, uint8_t kind, sv_table *table) {
    return has_slot(kind)
               ? open_extent(store->flash, store->directory.slots[kind - 1].previous, table)
               : SV_ERR_NO_TABLE;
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

/* Writes the directory in memory as the next generation. */
static sv_status save_directory(sv_store *store) {
    sv_directory *next = &store->directory;
    next->generation++;
    next->crc = directory_crc(next);
    const bool written = write_pages(store->flash, directory_offset(store->flash, next->generation),
                                     (const uint8_t *)next, sizeof *next);
    /* A write that reports failure may still have landed, so the flash decides what is live. */
    const sv_status mounted = sv_store_mount(store, store->flash);
    return written ? mounted : SV_ERR_FLASH;
}

/* Extents start on page boundaries, so two that share no byte share no page. */
static bool overlaps(const sv_extent *held, const sv_extent *wanted) {
    return held->length != 0 && wanted->offset < held->offset + held->length &&
           held->offset < wanted->offset + wanted->length;
}

/* The first place that spares every live table and takes the fewest previous ones. */
static bool find_place(const sv_store *store, sv_extent *best) {
    const int barred = SV_STORE_KINDS + 1;
    int least = barred;
    sv_extent wanted = {DIRECTORY_PAGES * store->flash->page_size, best->length};
    for (; least > 0 && extent_fits(store->flash, wanted);
         wanted.offset += store->flash->page_size) {
        int cost = 0;
        for (const sv_slot *slot = store->directory.slots;
             slot < store->directory.slots + SV_STORE_KINDS; slot++) {
            cost += overlaps(&slot->live, &wanted) ? barred : overlaps(&slot->previous, &wanted);
        }
        if (cost < least) {
            least = cost;
            best->offset = wanted.offset;
        }
    }
    return least < barred;
}

sv_status sv_store_begin(sv_store *store, uint32_t length) {
    sv_extent place = {0, length};
    store->update.length = 0;
    store->written = 0;
    if (length == 0 || length % 4 != 0) {
        return SV_ERR_MALFORMED;
    }
    if (!find_place(store, &place)) {
        return SV_ERR_STORE_FULL;
    }
    /* The directory lets go first, so that it never names bytes that nobody has checked. */
    bool changed = false;
    for (sv_slot *slot = store->directory.slots; slot < store->directory.slots + SV_STORE_KINDS;
         slot++) {
        if (overlaps(&slot->previous, &place)) {
            slot->previous.length = 0;
            changed = true;
        }
    }
    const sv_status status = changed ? save_directory(store) : SV_OK;
    if (status == SV_OK) {
        store->update = place;
    }
    return status;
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

static sv_status make_live(sv_store *store, uint8_t kind, sv_extent extent, uint32_t version) {
    sv_slot *slot = &store->directory.slots[kind - 1];
    if (version < slot->version) {
        return SV_ERR_OLDER;
    }
    slot->previous = slot->live;
    slot->live = extent;
    slot->version = version;
    return save_directory(store);
}

sv_status sv_store_commit(sv_store *store, uint32_t version) {
    sv_table table;
    const sv_status status = sv_store_staged(store, &table);
    if (status != SV_OK) {
        return status;
    }
    return has_slot(table.kind) ? make_live(store, table.kind, store->update, version)
                                : SV_ERR_UNSUPPORTED;
}

sv_status sv_store_roll_back(sv_store *store, uint8_t kind, uint32_t version) {
    sv_table table;
    const sv_status status = sv_store_find_previous(store, kind, &table);
    return status == SV_OK
               ? make_live(store, kind, store->directory.slots[kind - 1].previous, version)
               : status;
}
