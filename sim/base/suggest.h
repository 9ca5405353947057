/* Finds the nearest right word for a misspelt one. Start with {.word = typed} and offer each candidate. */
#pragma once

typedef struct Suggestion {
    const char *word;
    unsigned distance;
    char hint[128]; /* " Did you mean 'run'?", or empty while nothing is near */
} Suggestion;

void suggest_offer(Suggestion *suggestion, const char *candidate);
