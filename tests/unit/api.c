#include "support.h"
void test_api(void) {}
