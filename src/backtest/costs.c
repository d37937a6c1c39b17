/* An inventory position charges an order, in advance and discounted, with the stock's cost on the
 * step of its arrival: see model/inventory.h. Such a term holds the sum of the demands up to that
 * step. Here it gets the demands that really followed, and is booked on the step that pays it. */
#include "backtest/costs.h"

/* How many steps after its first demand a noise's last one comes. */
static int reach_of(const Model *model, int noise) {
    int reach = 0;
    for (; model->shapes[noise].is_sum; noise = model->shapes[noise].addends[0])
        reach++;
    return reach;
}

/* Of the demand that a sum adds up. */
static int name_of(const Model *model, const Step *step, int sum) {
    while (model->shapes[sum].is_sum)
        sum = model->shapes[sum].addends[0];
    int name = 0;
    while (step->noises[name] != sum)
        name++;
    return name;
}

/* A sum that reaches past the last step is never paid, and is left short. */
static void fill_sums(const Schedule *schedule, const Data *data, int t, double *noise) {
    const Model *model = &data->study->model;
    const Step *step = model_step(model, schedule->situations[t]);
    for (int i = model->noise_name_count; i < step->noise_count; i++) {
        int sum = step->noises[i], name = name_of(model, step, sum);
        int last = smaller_int(t + reach_of(model, sum), schedule->steps - 1);
        noise[sum] = 0;
        for (int later = t; later <= last; later++)
            noise[sum] += data_value(data, schedule->rows[later], name);
    }
}

static int delay_of(const Model *model, const Step *step, const Term *term) {
    if (step->noise_count == model->noise_name_count)
        return 0;
    bool appears[MAX_NOISES] = {0};
    term_mark_noises(term, appears);
    for (int i = model->noise_name_count; i < step->noise_count; i++)
        if (appears[step->noises[i]])
            return reach_of(model, step->noises[i]);
    return 0;
}

static double value_alone(Term term, const double *z, const double *noise) {
    const Coefficient zero = {.kind = COEFFICIENT_NUMBER};
    term.next = NULL;
    return function_value(&(Function){.constant = &zero, .terms = &term}, z, noise);
}

void costs_paid(const Schedule *schedule, const Data *data, const double *trajectory,
                double *costs) {
    const Model *model = &data->study->model;
    double noise[MAX_NOISES] = {0};
    fill(costs, 0, (size_t)schedule->steps);
    for (int t = 0; t < schedule->steps; t++) {
        const Step *step = model_step(model, schedule->situations[t]);
        const double *z = trajectory + row_at(t, model_size(model));
        schedule_noise(schedule, data, t, noise);
        fill_sums(schedule, data, t, noise);
        costs[t] += coefficient_value(step->cost->constant, noise);
        for (const Term *term = step->cost->terms; term; term = term->next) {
            int delay = delay_of(model, step, term);
            if (t + delay < schedule->steps)
                costs[t + delay] += value_alone(*term, z, noise) / pow(step->discount, delay);
        }
    }
}
