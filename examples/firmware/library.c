#define DCI_IMPLEMENTATION
#define DCI_NO_MALLOC
#include "dci.h"
