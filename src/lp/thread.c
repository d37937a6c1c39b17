#include <glpk.h>

void lp_leave_thread(void);
void lp_leave_thread(void) {
    glp_free_env();
}
