/* One entry of the inventory shorthand. */
#ifndef INPUT_READ_PRODUCT_H
#define INPUT_READ_PRODUCT_H

#include "input/builder.h"
#include "model/inventory.h"

typedef struct {
    Stocking stocking;
    YamlNode *entry;
    double initial;
    bool stock_costs_vary; /* those of holding, and of backorders or lost sales */
    int *totals;           /* of a position: the stocking's, for each period */
} ProductEntry;

/* Its demand becomes the noise of this index. */
bool read_product(Builder *builder, YamlNode *entry, int index, ProductEntry *product);

/* Sets the costs and the limit to those of the step being read. */
bool read_product_step(Builder *builder, ProductEntry *product);

#endif
