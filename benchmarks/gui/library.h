/* The address books on the disk, of which one is open: sorted by last name, and narrowed by a search. */
#pragma once

#include "benchmarks/gui/disk.h"

#include <lparm/drivers.h>

enum { SEARCH_MAX_LETTERS = 16 };

typedef struct Person {
    const char *first_name, *last_name, *phone;
    uint32_t card;
} Person;

typedef struct Card {
    const char *company, *mail, *street, *town;
    char block[LPARM_STORAGE_BLOCK_BYTES];
} Card;

typedef struct Library {
    LparmStorage *storage;
    DiskDirectory directory;
    const DiskBook *book; /* the open one */
    char *index;
    Person *people;
    char search[SEARCH_MAX_LETTERS + 1];
    const Person **found;
    int found_count;
} Library;

/* These three wait for the disk. */
void library_init(Library *library, unsigned storage_unit);
void library_open(Library *library, int book);
void library_read_card(Library *library, const Person *person, Card *card);

/* Finds those whose last name, or whole name, begins with the text, which is in small letters. */
void library_search(Library *library, const char *text);
