/* Runs at build time: makes up the people in the address books, and writes the disk to the file named.
 * Phone numbers and mail addresses are from the ranges set aside for fiction. */
#include "benchmarks/gui/disk.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#define PICK(seed, list) (list)[next_random(seed) % (sizeof(list) / sizeof *(list))]

static const DiskBook books[DISK_BOOKS] = {
    {.name = "Friends", .people = 48},
    {.name = "Work", .people = 400},
    {.name = "Conference", .people = 2500},
    {.name = "Town directory", .people = 10000},
};

static const char *const first_names[] = {
    "Ada",   "Amir",  "Anya",  "Basil", "Bea",    "Bruno", "Carla", "Chen",   "Cora",  "Dara",  "Dev",
    "Edith", "Emil",  "Esme",  "Farah", "Felix",  "Gita",  "Gus",   "Hana",   "Hugo",  "Ines",  "Ivo",
    "Jonas", "June",  "Kai",   "Keiko", "Lars",   "Lena",  "Luis",  "Mara",   "Milo",  "Nadia", "Nils",
    "Olive", "Omar",  "Pablo", "Priya", "Quinn",  "Rosa",  "Ravi",  "Selma",  "Sven",  "Tariq", "Tess",
    "Uma",   "Viggo", "Vera",  "Wanda", "Xavier", "Yara",  "Yusuf", "Zainab", "Zoltan"};
static const char *const beginnings[] = {
    "Alder", "Amber", "Birch", "Bram",   "Cinder", "Cor",    "Dun", "Dap",   "Elm",
    "Ever",  "Fen",   "Fox",   "Gal",    "Glen",   "Hazel",  "Hol", "Ivy",   "Jun",
    "Kes",   "Lark",  "Lin",   "Mar",    "Moss",   "Nether", "Oak", "Pen",   "Pepper",
    "Quil",  "Rav",   "Rowan", "Silver", "Stan",   "Thorn",  "Ul",  "Velde", "Wil"};
static const char *const endings[] = {"berry", "brook", "by",    "combe", "croft", "dale",  "den",   "fell",
                                      "field", "gate",  "grove", "holm",  "hurst", "lowe",  "mere",  "mont",
                                      "ridge", "shaw",  "stead", "stone", "ton",   "water", "worth", "wick"};
static const char *const trades[] = {"Bakery", "Books",  "Circuits", "Cycles",  "Ferries",
                                     "Glass",  "Optics", "Radio",    "Weaving", "Dairy"};
static const char *const streets[] = {"Lane", "Road", "Street", "Row", "Walk", "Square"};

typedef struct Name {
    char text[24];
} Name;

static uint32_t next_random(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*seed >> 33);
}

static Name made_up_name(uint64_t *seed)
{
    Name name;
    const char *beginning = PICK(seed, beginnings);
    snprintf(name.text, sizeof name.text, "%s%s", beginning, PICK(seed, endings));
    return name;
}

/* Writes the person's line of the index, and fills in the card. */
static void make_person(uint64_t *seed, FILE *disk, char *card)
{
    const char *first = PICK(seed, first_names), *trade = PICK(seed, trades), *way = PICK(seed, streets);
    Name last = made_up_name(seed), company = made_up_name(seed), town = made_up_name(seed);
    const char *street = PICK(seed, beginnings);
    uint32_t area = 200 + next_random(seed) % 800, line = next_random(seed) % 100;

    fprintf(disk, "%s\t%s\t%u 555 01%02u\n", first, last.text, area, line);
    char mail[48];
    snprintf(mail, sizeof mail, "%s@%s.example", first, company.text);
    for (char *at = mail; *at; at++)
        *at = (char)tolower(*at);
    if (snprintf(card, DISK_CARD_BYTES, "%s %s\t%s\t%u %s %s\t%s", company.text, trade, mail,
                 1 + next_random(seed) % 240, street, way, town.text) >= DISK_CARD_BYTES)
        abort();
}

/* Pads to a whole block, and returns the number of the next. */
static uint32_t next_block(FILE *disk)
{
    while (ftell(disk) % LPARM_STORAGE_BLOCK_BYTES && !ferror(disk))
        fputc(0, disk);
    return (uint32_t)(ftell(disk) / LPARM_STORAGE_BLOCK_BYTES);
}

static DiskBook write_book(DiskBook book, uint64_t *seed, FILE *disk)
{
    char *cards = calloc(book.people, DISK_CARD_BYTES);
    if (!cards)
        abort();
    book.index_block = next_block(disk);
    for (uint32_t person = 0; person < book.people; person++)
        make_person(seed, disk, cards + person * DISK_CARD_BYTES);
    book.cards_block = next_block(disk);
    fwrite(cards, DISK_CARD_BYTES, book.people, disk);
    next_block(disk);
    free(cards);
    return book;
}

int main(int argc, char **argv)
{
    FILE *disk = argc == 2 ? fopen(argv[1], "wb") : NULL;
    if (!disk) {
        fputs("usage: make_disk FILE, where FILE can be written\n", stderr);
        return EXIT_FAILURE;
    }
    DiskDirectory directory = {.block = {0}};
    uint64_t seed = 1;
    fwrite(&directory, sizeof directory, 1, disk);
    for (int i = 0; i < DISK_BOOKS; i++)
        directory.books[i] = write_book(books[i], &seed, disk);
    fseek(disk, 0, SEEK_SET);
    fwrite(&directory, sizeof directory, 1, disk);
    return ferror(disk) | fclose(disk) ? EXIT_FAILURE : EXIT_SUCCESS;
}
