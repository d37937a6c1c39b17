/* Modified policy iteration, on the model's own expressions and on nothing else of eboc's. */
#include <stdlib.h>

#include "lattice_model.h"

enum { MOST_OUTCOMES = 16, SWEEPS = 50 };

typedef struct {
    double cost;
    int next[MOST_OUTCOMES];
} Move;

typedef struct {
    const LatticeModel *lattice;
    const Model *model;
    int outcomes;
    double weights[MOST_OUTCOMES], noises[MOST_OUTCOMES][2];
    int count, *points,
        *number_of; /* the states that can be reached, and their place among those, from 1 */
    int *first_move, move_count, move_capacity;
    Move *moves;
} Process;

static void list_outcomes(Process *process) {
    const Noise *noises = process->lattice->study->noises;
    Atoms first = noises[0].truth.atoms;
    Atoms second = process->model->noises > 1 ? noises[1].truth.atoms
                                              : (Atoms){1, (double[]){0}, (double[]){1}};
    process->outcomes = first.count * second.count;
    assert_in_range(process->outcomes, 1, MOST_OUTCOMES);
    for (int j = 0; j < process->outcomes; j++) {
        process->weights[j] = first.weights[j % first.count] * second.weights[j / first.count];
        process->noises[j][0] = first.values[j % first.count];
        process->noises[j][1] = second.values[j / first.count];
    }
}

/* −1 above the lattice. */
static int reach(Process *process, const double *x) {
    const LatticeModel *lattice = process->lattice;
    int point = 0;
    for (int i = process->model->states - 1; i >= 0; i--) {
        if (x[i] > lattice->high[i])
            return -1;
        point = point * (lattice->high[i] - lattice->low[i] + 1) +
                larger_int(0, (int)x[i] - lattice->low[i]);
    }
    if (process->number_of[point] == 0) {
        process->points[process->count++] = point;
        process->number_of[point] = process->count;
    }
    return process->number_of[point] - 1;
}

static void add_move(Process *process, const double *z) {
    const Model *model = process->model;
    Move move = {0};
    for (int j = 0; j < process->outcomes; j++) {
        double next[3];
        for (int i = 0; i < model->states; i++)
            next[i] = function_value(model->steps->dynamics[i], z, process->noises[j]);
        move.next[j] = reach(process, next);
        move.cost +=
            process->weights[j] * function_value(model->steps->cost, z, process->noises[j]);
    }
    Error error;
    process->moves = array_reserve(process->moves, &process->move_capacity, process->move_count + 1,
                                   sizeof move, &error);
    assert_ok(process->moves, error);
    for (int j = 0; j < process->outcomes; j++)
        if (move.next[j] < 0)
            move.cost = INFINITY;
    process->moves[process->move_count++] = move;
}

/* A pipeline that is full enough to leave the lattice whatever is ordered costs infinitely much. */
static void list_moves(Process *process, int state) {
    const LatticeModel *lattice = process->lattice;
    const Model *model = process->model;
    double z[6] = {0};
    for (int i = 0, rest = process->points[state]; i < model->states; i++) {
        int side = lattice->high[i] - lattice->low[i] + 1;
        z[i] = lattice->low[i] + rest % side;
        rest /= side;
    }
    int side = (int)model->variables[model->states].bounds.high + 1;
    for (int choice = 0; choice < (int)pow(side, model->controls); choice++) {
        for (int i = 0, rest = choice; i < model->controls; i++, rest /= side)
            z[model->states + i] = rest % side;
        add_move(process, z);
    }
    process->first_move[state + 1] = process->move_count;
}

static double value_of(const Process *process, const Move *move, const double *values) {
    static const double FORBIDDEN = 1e12;
    double onward = 0;
    if (!move || isinf(move->cost))
        return FORBIDDEN;
    for (int j = 0; j < process->outcomes; j++)
        onward += process->weights[j] * values[move->next[j]];
    return move->cost + process->model->discount * onward;
}

/* Returns the largest change that a better move makes, next to the value that it changes. */
static double improve(const Process *process, double *values, int *policy) {
    double change = 0;
    for (int s = 0; s < process->count; s++) {
        double best = INFINITY;
        for (int m = process->first_move[s]; m < process->first_move[s + 1]; m++) {
            double value = value_of(process, &process->moves[m], values);
            policy[s] = value < best ? m : policy[s];
            best = smaller(value, best);
        }
        change = larger(change, fabs(best - values[s]) / (1e-3 + fabs(best)));
        values[s] = best;
    }
    return change;
}

double lattice_optimum(const LatticeModel *lattice) {
    Process process = {.lattice = lattice, .model = &lattice->study->model};
    int size = 1;
    for (int i = 0; i < process.model->states; i++)
        size *= lattice->high[i] - lattice->low[i] + 1;
    Arena arena = {0};
    process.points = ARENA_NEW(&arena, int, size);
    process.number_of = ARENA_NEW(&arena, int, size);
    process.first_move = ARENA_NEW(&arena, int, size + 1);
    int *policy = ARENA_NEW(&arena, int, size);
    double *values = ARENA_NEW(&arena, double, size);
    assert_ok(process.points && process.number_of && process.first_move && policy && values,
              (Error){.message = "out of memory"});
    list_outcomes(&process);
    reach(&process, process.model->initial);
    for (int s = 0; s < process.count; s++)
        list_moves(&process, s);
    while (improve(&process, values, policy) > 1e-12)
        for (int sweep = 0; sweep < SWEEPS; sweep++)
            for (int s = 0; s < process.count; s++)
                values[s] = value_of(&process, &process.moves[policy[s]], values);
    double optimum = values[0];
    free(process.moves);
    arena_free(&arena);
    return optimum;
}
