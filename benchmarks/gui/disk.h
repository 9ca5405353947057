/* How the address books lie on the disk. Block 0 holds the directory. Each book has an index, which is read
 * whole when the book is opened, and a card for each person, which is read when someone looks at it.
 *
 * The index is in order of entry, a line a person:  first name TAB last name TAB phone number
 * A card is padded with NULs:                       company TAB mail address TAB street TAB town */
#pragma once

#include <lparm/media_registers.h>

enum {
    DISK_BOOKS = 4,
    DISK_CARD_BYTES = 128,
    DISK_CARDS_PER_BLOCK = LPARM_STORAGE_BLOCK_BYTES / DISK_CARD_BYTES,
};

typedef struct DiskBook {
    char name[24];
    uint32_t people;
    uint32_t index_block, cards_block; /* the index fills the blocks between them */
} DiskBook;

typedef union DiskDirectory {
    DiskBook books[DISK_BOOKS];
    uint8_t block[LPARM_STORAGE_BLOCK_BYTES];
} DiskDirectory;
