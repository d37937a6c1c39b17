/* cc example.c $(pkg-config --cflags --libs eboc) && ./a.out data/models/one_product.yaml */
#include <eboc/eboc.h>
#include <stdio.h>

int main(int argc, char **argv) {
    const double demands[] = {12, 3.5, 8, 21, 6, 9.5, 14, 2}, stock[] = {0};
    double order[1];
    eboc_solution solution;
    eboc_error error;

    eboc_model *model = eboc_model_load(argc > 1 ? argv[1] : "one_product.yaml", &error);
    eboc_belief *belief = model ? eboc_belief_create(model, &error) : NULL;
    eboc_policy *policy = belief ? eboc_policy_create(model, NULL, &error) : NULL;
    int ok = policy && eboc_belief_observe(belief, 0, demands, 8, &error) == EBOC_OK &&
             eboc_policy_solve(policy, belief, stock, &solution, &error) == EBOC_OK &&
             eboc_policy_control(policy, stock, order, &error) == EBOC_OK;
    if (ok)
        printf("%s = %.4g; the cost is at least %.5g\n", eboc_model_name(model, EBOC_CONTROL, 0),
               order[0], solution.lower_bound);
    else
        fprintf(stderr, "%s\n", error.message);

    eboc_policy_free(policy);
    eboc_belief_free(belief);
    eboc_model_free(model);
    return ok ? 0 : 1;
}
