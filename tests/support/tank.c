/* A tank that drains, x' = -k x, in FMI 1, 2 and 3. As a co-simulation it takes one Euler step for
   each communication step. It can have only one instance at a time, as many real units can. */
#include <stddef.h>
#include <stdint.h>

enum { X, K, TROUBLE, FLOOR, KICK, REFILLS, RATE, WEIGHED, VALVE = 12, GRID = 40, PLACES = 46 };
enum { OK, WARNING, DISCARD, ERROR, FATAL, ENDS, NOT_A_NUMBER, CHATTERS };
static double v[PLACES], now, last, first;
static int alive, corrupt, kicked;

static void *create(void) {
    if (alive || corrupt) return NULL;
    for (int i = 0; i < PLACES; i++) v[i] = i < GRID ? 0 : i - GRID + 1;
    v[X] = v[K] = v[VALVE] = alive = 1, v[FLOOR] = -1, v[KICK] = 1e9, kicked = 0, last = 1e9;
    return v;
}

/* Trouble comes late, and only to a tank that began above 2. */
static int trouble(void) { return first > 2 && now > 0.7 ? (int)v[TROUBLE] : OK; }

static int status(void) {
    corrupt |= trouble() == FATAL;
    return now > last * (1 + 1e-12) ? ERROR : trouble() <= FATAL ? trouble() : OK;
}

static int step(double time, double size) {
    now = time + size, v[X] -= size * v[K] * v[X];
    return status();
}

static int rates(double *out) {
    *out = trouble() == NOT_A_NUMBER ? __builtin_nan("") : -v[K] * v[X];
    return status();
}

static double indicator(void) { return trouble() == CHATTERS ? v[X] - 2 * now * now : v[X] - v[FLOOR]; }

static void update(void) {
    if (trouble() == CHATTERS && indicator() <= 0) v[X] = 2 * now * now + 1e-14;
    if (v[X] <= v[FLOOR]) v[X] = 1, v[REFILLS]++;
    if (!kicked && now >= v[KICK]) v[X] += kicked = 1;
}

static double value(unsigned place) {
    double sum = 0;
    for (int i = PLACES - 1; i >= GRID; i--) sum = 10 * sum + v[i];
    return place == WEIGHED ? sum : v[place];
}

#define ACCESS(get, set, type) \
    int get(void *c, unsigned *r, size_t n, type *out) { while (n--) out[n] = value(r[n]); return OK; } \
    int set(void *c, unsigned *r, size_t n, type *in) { while (n--) v[r[n]] = in[n]; return OK; }
#define ACCESS3(name, type) \
    int fmi3Get##name(void *c, unsigned *r, size_t n, type *out, size_t m) { \
        if (n != 1 || m != (*r == GRID ? 6 : 1)) return ERROR; \
        while (m--) out[m] = value(*r + m); \
        return OK; } \
    int fmi3Set##name(void *c, unsigned *r, size_t n, type *in, size_t m) { \
        if (n != 1 || m != (*r == GRID ? 6 : 1)) return ERROR; \
        while (m--) v[*r + m] = in[m]; \
        return OK; }
#define EXCHANGE(prefix, derivatives, nominals) \
    int prefix##SetTime(void *c, double time) { now = time; return OK; } \
    int prefix##SetContinuousStates(void *c, double *x) { v[X] = *x; return OK; } \
    int prefix##GetContinuousStates(void *c, double *x) { *x = v[X]; return OK; } \
    int prefix##GetEventIndicators(void *c, double *z) { *z = indicator(); return OK; } \
    int prefix##derivatives(void *c, double *out) { return rates(out); } \
    int prefix##nominals(void *c, double *x) { *x = 1; return OK; }

EXCHANGE(tank_fmi, GetDerivatives, GetNominalContinuousStates)
ACCESS(tank_fmiGetReal, tank_fmiSetReal, double)
ACCESS(tank_fmiGetInteger, tank_fmiSetInteger, int)
ACCESS(tank_fmiGetBoolean, tank_fmiSetBoolean, char)
typedef struct { char done, moved, changed, ends, timed; double next; } Event1;
void *tank_fmiInstantiateSlave(void) { return create(); }
void *tank_fmiInstantiateModel(void) { return create(); }
void tank_fmiFreeSlaveInstance(void) { alive = 0; }
void tank_fmiFreeModelInstance(void) { alive = 0; }
int tank_fmiInitializeSlave(void *c, double start) { now = start, first = v[X]; return OK; }
int tank_fmiDoStep(void *c, double time, double size) { return step(time, size); }
int tank_fmiEventUpdate(void *c, char partly, Event1 *e) {
    update(), *e = (Event1){1, 0, 1, 0, !kicked, v[KICK]};
    return OK;
}
int tank_fmiInitialize(void *c, char controlled, double tolerance, Event1 *e) {
    first = v[X];
    return tank_fmiEventUpdate(c, 0, e);
}

EXCHANGE(fmi2, GetDerivatives, GetNominalsOfContinuousStates)
ACCESS(fmi2GetReal, fmi2SetReal, double)
ACCESS(fmi2GetInteger, fmi2SetInteger, int)
ACCESS(fmi2GetBoolean, fmi2SetBoolean, int)
typedef struct { int again, ends, rescaled, changed, timed; double next; } Event2;
void *fmi2Instantiate(void) { return create(); }
void fmi2FreeInstance(void) { alive = 0; }
int fmi2SetupExperiment(void *c, int a, double b, double start, int ends, double stop) {
    now = start, last = stop;
    return OK;
}
int fmi2ExitInitializationMode(void) { first = v[X]; return OK; }
int fmi2DoStep(void *c, double time, double size) {
    return step(time, size), trouble() == ENDS ? DISCARD : status();
}
int fmi2GetBooleanStatus(void *c, int kind, int *ended) { *ended = trouble() == ENDS; return OK; }
int fmi2GetRealStatus(void *c, int kind, double *time) { *time = 0.7; return OK; }
int fmi2CompletedIntegratorStep(void *c, int a, int *event, int *ends) {
    *event = 0, *ends = trouble() == ENDS;
    return OK;
}
int fmi2NewDiscreteStates(void *c, Event2 *e) {
    update(), *e = (Event2){0, 0, 0, 1, !kicked, v[KICK]};
    return OK;
}

EXCHANGE(fmi3, GetContinuousStateDerivatives, GetNominalsOfContinuousStates)
ACCESS3(Float64, double) ACCESS3(Float32, float) ACCESS3(Boolean, _Bool)
ACCESS3(Int8, int8_t) ACCESS3(Int16, int16_t) ACCESS3(Int32, int32_t) ACCESS3(Int64, int64_t)
ACCESS3(UInt8, uint8_t) ACCESS3(UInt16, uint16_t) ACCESS3(UInt32, uint32_t) ACCESS3(UInt64, uint64_t)
void *fmi3InstantiateCoSimulation(void) { return create(); }
void *fmi3InstantiateModelExchange(void) { return create(); }
void fmi3FreeInstance(void) { alive = 0; }
int fmi3EnterInitializationMode(void *c, _Bool a, double b, double start, _Bool ends, double stop) {
    now = start, last = stop, first = v[X];
    return OK;
}
int fmi3DoStep(void *c, double time, double size, _Bool a, _Bool *event, _Bool *ends, _Bool *early,
               double *reached) {
    int result = step(time, size);
    *ends = trouble() == ENDS, *reached = *ends ? 0.7 : now;
    return result;
}
int fmi3CompletedIntegratorStep(void *c, _Bool a, _Bool *event, _Bool *ends) {
    *event = 0, *ends = trouble() == ENDS;
    return OK;
}
int fmi3UpdateDiscreteStates(void *c, _Bool *again, _Bool *ends, _Bool *rescaled, _Bool *changed,
                             _Bool *timed, double *next) {
    update(), *changed = 1, *timed = !kicked, *next = v[KICK];
    return OK;
}
