#include "scenario/realisation.h"

#include "scenario/convolution.h"

bool laws_complete(Law *laws, const NoiseShape *shapes, int count, Arena *arena, Error *error) {
    for (int i = 0; i < count; i += law_dimension(&laws[i])) {
        bool is_exact = true;
        if (shapes && shapes[i].is_sum) {
            laws[i] = laws[shapes[i].addends[0]];
            if (!law_convolve(&laws[i], &laws[shapes[i].addends[1]], 1, arena, &is_exact, error))
                return false;
        }
        for (int c = 1; c < law_dimension(&laws[i]); c++)
            laws[i + c] = laws[i].joint->marginals[c];
    }
    return true;
}

static double draw_sum(const Model *model, const Law *laws, int noise, Random *random) {
    const NoiseShape *shape = &model->shapes[noise];
    if (!shape->is_sum)
        return law_draw(&laws[noise], random);
    double first = draw_sum(model, laws, shape->addends[0], random);
    return first + draw_sum(model, laws, shape->addends[1], random);
}

static int draw_regime(const Calendar *calendar, int row, const Law *laws, Random *random,
                       double *noise) {
    if (calendar->regimes == 1)
        return 0;
    if (calendar->transition_noise < 0)
        return random_choice(random, calendar->transitions + row_at(row, calendar->regimes),
                             calendar->regimes);
    int own = calendar->transition_noise + row;
    noise[own] = law_draw(&laws[own], random);
    return (int)noise[own];
}

void realisation_draw(const Model *model, int situation, const Law *laws, Random *streams,
                      int stride, Realisation *seen) {
    const Step *step = model_step(model, situation);
    for (const int *noise = step->noises; noise < step->noises + step->noise_count; noise++) {
        Random *random = streams + row_at(*noise, stride);
        if (model->shapes[*noise].is_sum)
            seen->noise[*noise] = draw_sum(model, laws, *noise, random);
        else if (model->shapes[*noise].lead == *noise)
            law_draw_row(&laws[*noise], random, seen->noise + *noise);
    }
    seen->next_regime =
        draw_regime(&model->calendar, calendar_row_after(&model->calendar, situation), laws,
                    streams + row_at(model->noises, stride), seen->noise);
}
