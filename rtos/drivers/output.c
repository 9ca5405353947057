#include "rtos/drivers/driver.h"

#include <stdlib.h>

/* One frame is being played, one waits in the device, one waits here, and one is being made. */
enum { SLOTS = 4, FEEDER_STACK_BYTES = 4096 };

typedef struct Slot {
    void *bytes;
    size_t capacity;
    uint32_t width, height; /* a width of 0 marks the end */
} Slot;

struct LparmPlayer {
    uint32_t base;
    Slot slots[SLOTS];
    unsigned submitted;
    LparmSemaphore free_slots, full_slots, interrupts;
    LparmThread *feeder;
};

/* Makes an output the calling thread's. */
static uint32_t claim_output(unsigned unit, uint32_t kind, uint32_t width, uint32_t height)
{
    driver_check_unit("output", unit, LPARM_OUTPUTS);
    uint32_t base = LPARM_OUTPUT(unit);
    LPARM_REGISTER(base + LPARM_OUTPUT_THREAD) = lparm_thread_number(lparm_thread_self());
    LPARM_REGISTER(base + LPARM_OUTPUT_WIDTH) = width;
    LPARM_REGISTER(base + LPARM_OUTPUT_HEIGHT) = height;
    LPARM_REGISTER(base + LPARM_OUTPUT_KIND) = kind;
    return base;
}

void lparm_screen_show(unsigned unit, const uint16_t *pixels, uint32_t width, uint32_t height)
{
    LPARM_REGISTER(claim_output(unit, LPARM_SCREEN, width, height) + LPARM_OUTPUT_BUFFER) = (uintptr_t)pixels;
}

static void output_interrupt(void *context)
{
    LparmPlayer *player = context;
    lparm_semaphore_post(&player->interrupts);
}

static void wait_until_zero(LparmPlayer *player, uint32_t offset)
{
    while (LPARM_REGISTER(player->base + offset))
        lparm_semaphore_wait(&player->interrupts);
}

static void feed_output(void *argument)
{
    LparmPlayer *player = argument;
    for (unsigned frame = 0;; frame++) {
        lparm_semaphore_wait(&player->full_slots);
        const Slot *slot = &player->slots[frame % SLOTS];
        if (slot->width == 0)
            break;
        LPARM_REGISTER(player->base + LPARM_OUTPUT_WIDTH) = slot->width;
        LPARM_REGISTER(player->base + LPARM_OUTPUT_HEIGHT) = slot->height;
        LPARM_REGISTER(player->base + LPARM_OUTPUT_BUFFER) = (uintptr_t)slot->bytes;
        wait_until_zero(player, LPARM_OUTPUT_BUFFER);
        /* In taking this frame, the device has let go of the one before. */
        if (frame > 0)
            lparm_semaphore_post(&player->free_slots);
    }
    LPARM_REGISTER(player->base + LPARM_OUTPUT_RUNNING) = 0;
    wait_until_zero(player, LPARM_OUTPUT_RUNNING);
}

LparmPlayer *lparm_player_open(const LparmPlayerConfig *config)
{
    uint32_t base = claim_output(config->unit, config->kind, config->width, config->height);
    LparmPlayer *player = driver_allocate(sizeof *player);
    *player = (LparmPlayer){.base = base, .free_slots.count = SLOTS};

    lparm_interrupt_attach(LPARM_LINE_OUTPUT(config->unit), output_interrupt, player);
    LPARM_REGISTER(base + LPARM_OUTPUT_RATE) = config->rate_hz;
    LPARM_REGISTER(base + LPARM_OUTPUT_PERIOD) = config->period_ns;
    LPARM_REGISTER(base + LPARM_OUTPUT_START_LOW) = (uint32_t)config->start_ns;
    LPARM_REGISTER(base + LPARM_OUTPUT_START_HIGH) = (uint32_t)(config->start_ns >> 32);
    player->feeder = lparm_thread_create(feed_output, player,
                                         &(LparmThreadConfig){.name = config->name,
                                                              .model = LPARM_HIGH_PRIORITY,
                                                              .priority = 1,
                                                              .stack_bytes = FEEDER_STACK_BYTES,
                                                              .helper = true});
    return player;
}

void *lparm_player_reserve(LparmPlayer *player, size_t size)
{
    lparm_semaphore_wait(&player->free_slots);
    Slot *slot = &player->slots[player->submitted % SLOTS];
    if (size > slot->capacity) {
        free(slot->bytes);
        slot->bytes = driver_allocate(size);
        slot->capacity = size;
    }
    return slot->bytes;
}

void lparm_player_submit(LparmPlayer *player, uint32_t width, uint32_t height)
{
    Slot *slot = &player->slots[player->submitted++ % SLOTS];
    slot->width = width;
    slot->height = height;
    lparm_semaphore_post(&player->full_slots);
}

void lparm_player_close(LparmPlayer *player)
{
    lparm_player_reserve(player, 0);
    lparm_player_submit(player, 0, 0);
    lparm_thread_join(player->feeder);
}
