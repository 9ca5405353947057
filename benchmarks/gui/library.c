#include "benchmarks/gui/library.h"

#include "benchmarks/apps/app.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

void library_init(Library *library, unsigned storage_unit)
{
    *library = (Library){.storage = lparm_storage_open(storage_unit)};
    lparm_storage_read(library->storage, 0, 1, &library->directory);
}

/* Cuts the next field off the text. */
static const char *take_field(char **text)
{
    char *field = *text, *end = field;
    while (*end >= ' ')
        end++;
    *text = *end ? end + 1 : end;
    *end = '\0';
    return field;
}

static int compare_people(const void *left, const void *right)
{
    const Person *a = left, *b = right;
    int order = strcasecmp(a->last_name, b->last_name);
    order = order ? order : strcasecmp(a->first_name, b->first_name);
    return order ? order : (int)(a->card - b->card);
}

void library_open(Library *library, int book)
{
    const DiskBook *entry = library->book = &library->directory.books[book];
    uint32_t blocks = entry->cards_block - entry->index_block;
    free(library->index);
    free(library->people);
    free(library->found);
    library->index = app_allocate(blocks * LPARM_STORAGE_BLOCK_BYTES + 1);
    library->people = app_allocate(entry->people * sizeof(Person));
    library->found = app_allocate(entry->people * sizeof(const Person *));

    lparm_storage_read(library->storage, entry->index_block, blocks, library->index);
    library->index[blocks * LPARM_STORAGE_BLOCK_BYTES] = '\0';
    char *text = library->index;
    for (uint32_t card = 0; card < entry->people; card++) {
        Person *person = &library->people[card];
        person->first_name = take_field(&text);
        person->last_name = take_field(&text);
        person->phone = take_field(&text);
        person->card = card;
    }
    qsort(library->people, entry->people, sizeof(Person), compare_people);
    library_search(library, "");
}

void library_read_card(Library *library, const Person *person, Card *card)
{
    lparm_storage_read(library->storage, library->book->cards_block + person->card / DISK_CARDS_PER_BLOCK, 1,
                       card->block);
    char *text = card->block + person->card % DISK_CARDS_PER_BLOCK * DISK_CARD_BYTES;
    card->company = take_field(&text);
    card->mail = take_field(&text);
    card->street = take_field(&text);
    card->town = take_field(&text);
}

/* How many letters a name and the text have in common, from the start. */
static size_t common_length(const char *name, const char *text)
{
    size_t length = 0;
    while (text[length] && tolower((unsigned char)name[length]) == text[length])
        length++;
    return length;
}

static bool begins_with(const char *name, const char *text)
{
    return text[common_length(name, text)] == '\0';
}

static bool matches(const Person *person, const char *text)
{
    size_t length = common_length(person->first_name, text);
    if (text[length] == ' ' && person->first_name[length] == '\0')
        return begins_with(person->last_name, text + length + 1);
    return text[length] == '\0' || begins_with(person->last_name, text);
}

void library_search(Library *library, const char *text)
{
    /* With more letters after the same ones, only those already found can match. */
    bool narrows = library->search[0] && strncmp(text, library->search, strlen(library->search)) == 0;
    int candidates = narrows ? library->found_count : (int)library->book->people;

    library->found_count = 0;
    for (int i = 0; i < candidates; i++) {
        const Person *person = narrows ? library->found[i] : &library->people[i];
        if (matches(person, text))
            library->found[library->found_count++] = person;
    }
    *stpncpy(library->search, text, SEARCH_MAX_LETTERS) = '\0';
}
