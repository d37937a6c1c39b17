#include "agent/player.h"

#include "agent/growth.h"

bool player_start(Player *player, const SolverSetup *setup, const Noise *noises, Error *error) {
    bool keeps_observations = setup->method.belief == BELIEF_EMPIRICAL;
    *player =
        (Player){.belief = belief_create(noises, setup->model->noises, keeps_observations, error)};
    standing_start(&player->standing, setup->model);
    return player->belief && agent_start(&player->agent, setup, error);
}

void player_free(Player *player) {
    agent_free(&player->agent);
    belief_free(player->belief);
}

bool player_watch(Player *player, Sighting *sighting, Error *error) {
    sighting_remember(sighting, player->agent.model, player->standing.z);
    if (player->agent.setup.method.ignores_censoring)
        sighting_ignore_censoring(sighting, player->agent.model, player->belief->noises);
    return belief_see(player->belief, player->agent.model, sighting, error);
}

static bool solve(Player *player, const Course *course, Error *error) {
    Agent *agent = &player->agent;
    double started = clock_seconds();
    player->seconds = 0;
    agent->situation = player->standing.situation;
    bool ok = agent_learn(agent, player->belief, error) &&
              agent_begin(agent, agent->forecast, player->standing.z, error);
    while (ok) {
        player->seconds += clock_seconds() - started;
        ok = !course->on_training || course->on_training(course->context, error);
        if (!ok || agent->progress.finished)
            break;
        started = clock_seconds();
        ok = agent_train(agent, course->on_training ? 1 : MAX_ITERATIONS, error);
    }
    return ok;
}

static bool play_step(Player *player, const Course *course, int step, Realisation *seen,
                      Error *error) {
    Agent *agent = &player->agent;
    Sighting sighting;
    if (!course->next_step(course->context, step, seen, &sighting, error))
        return false;
    if (!agent_decide(agent, &player->standing, seen, error))
        return false;
    course->on_decision(course->context, step, seen);
    sighting_censor(&sighting, agent->model, player->belief->noises, player->standing.z);
    return agent_move(agent, &player->standing, seen, error) &&
           player_watch(player, &sighting, error);
}

bool player_play_episode(Player *player, const Course *course, int steps, Error *error) {
    Realisation seen = {0};
    bool ok = belief_update(player->belief, error) && solve(player, course, error);
    for (int step = 0; ok && step < steps; step++)
        ok = play_step(player, course, step, &seen, error);
    return ok;
}
