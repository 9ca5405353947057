/* Pointer chasing within the cache: a splay tree of records, and a linked list of them that is sorted. */
#include "benchmarks/speed/guests/workload.h"

#include <stddef.h>

enum { RECORDS = 400, KEYS = 4096, LOOKUPS = 1500 };

typedef struct Record {
    struct Record *children[2], *next;
    uint16_t key, hits;
} Record;

static Record records[RECORDS];

/* Brings the key, or a neighbour of it, to the root. */
static Record *splay(Record *root, unsigned key)
{
    Record header = {0}, *edges[2] = {&header, &header};
    while (key != root->key) {
        int side = key > root->key;
        Record *child = root->children[side];
        if (child && key != child->key && (key > child->key) == side) {
            root->children[side] = child->children[!side];
            child->children[!side] = root;
            root = child;
        }
        if (!root->children[side])
            break;
        edges[side] = edges[side]->children[side] = root;
        root = root->children[side];
    }
    for (int side = 0; side < 2; side++) {
        edges[side]->children[side] = root->children[!side];
        root->children[!side] = header.children[side];
    }
    return root;
}

static Record *insert(Record *root, Record *record)
{
    if (root) {
        root = splay(root, record->key);
        int side = record->key > root->key;
        record->children[side] = root->children[side];
        record->children[!side] = root;
        root->children[side] = NULL;
    }
    return record;
}

static Record *merge_by_hits(Record *left, Record *right)
{
    Record *head, **tail = &head;
    while (left && right) {
        if (left->hits >= right->hits) {
            *tail = left;
            left = left->next;
        } else {
            *tail = right;
            right = right->next;
        }
        tail = &(*tail)->next;
    }
    *tail = left ? left : right;
    return head;
}

static Record *sort_by_hits(Record *list)
{
    if (!list || !list->next)
        return list;
    Record *middle = list;
    for (Record *ahead = list->next; ahead && ahead->next; ahead = ahead->next->next)
        middle = middle->next;
    Record *second_half = middle->next;
    middle->next = NULL;
    list = sort_by_hits(list);
    return merge_by_hits(list, sort_by_hits(second_half));
}

static uint32_t rank_of(const Record *list, unsigned key)
{
    uint32_t rank = 0;
    for (; list && list->key != key; list = list->next)
        rank++;
    return rank;
}

static uint32_t run_round(uint32_t seed)
{
    Record *root = NULL, *list = NULL;
    for (Record *record = records; record < records + RECORDS; record++) {
        *record = (Record){.key = (uint16_t)random_below(&seed, KEYS), .next = list};
        root = insert(root, record);
        list = record;
    }
    for (int i = 0; i < LOOKUPS; i++) {
        root = splay(root, random_below(&seed, KEYS));
        root->hits++;
    }
    list = sort_by_hits(list);
    for (int i = 0; i < RECORDS; i += 2)
        seed = fold(seed, rank_of(list, records[i].key));
    return seed;
}

const Workload pointers_workload = {run_round, 1450};
