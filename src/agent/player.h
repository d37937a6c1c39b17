/* One method on its way through episodes: it learns, solves, acts and observes. Studies and
 * backtests differ only in where the steps come from, and in what they keep of them. */
#ifndef AGENT_PLAYER_H
#define AGENT_PLAYER_H

#include "agent/agent.h"
#include "belief/sighting.h"

typedef struct {
    Agent agent;
    Belief *belief;
    Standing standing;
    double seconds; /* that this episode's solve has taken */
} Player;

/* It may be freed even if this fails. */
bool player_start(Player *player, const SolverSetup *setup, const Noise *noises, Error *error);
void player_free(Player *player);

/* Learns from a step, and keeps the noises' last values. They outlast a horizon. */
bool player_watch(Player *player, Sighting *sighting, Error *error);

typedef struct {
    /* Optional: once the solve has begun, and after each iteration. Its time is not counted. */
    bool (*on_training)(void *context, Error *error);

    /* What happens in the episode's next step, and what that would show under no ceiling. It may
     * put the player into another situation. */
    bool (*next_step)(void *context, int step, Realisation *seen, Sighting *sighting, Error *error);

    /* The player's standing then holds the step's whole z. */
    void (*on_decision)(void *context, int step, const Realisation *seen);

    void *context;
} Course;

/* Solves for where the player stands, and follows that policy for so many steps. */
bool player_play_episode(Player *player, const Course *course, int steps, Error *error);

#endif
