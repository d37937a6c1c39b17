/* What an attribute or a dataset holds. */
#ifndef STORE_H5_TYPE_H
#define STORE_H5_TYPE_H

typedef enum { H5_DOUBLE, H5_INT64, H5_INT8, H5_TEXT } H5Type;

#endif
