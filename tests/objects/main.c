#define EXPORT __attribute__((visibility("default")))

// Defined in library.wat.
int sum(const int *numbers, int count);
int apply(int (*function)(int), int argument);
void fill_table(void);
void count(void);
int guarded(int (*function)(int));

// Defined in access.s, because C has no syntax for another object's globals, tables and tags.
int get_counter(void);
void set_counter(int value);
int count_handlers(void);
int fail(int code);

int square(int x) { return x * x; }

static int negate(int x) { return -x; }

EXPORT int sum_of_squares(void) {
  static const int numbers[] = {1, 2, 3};
  return sum(numbers, 3);
}

EXPORT int through_pointer(int x) { return apply(negate, x); }

EXPORT int count_from(int start) {
  set_counter(start);
  count();
  return get_counter();
}

EXPORT int table_size(void) {
  fill_table();
  return count_handlers();
}

EXPORT int caught(void) { return guarded(fail); }
