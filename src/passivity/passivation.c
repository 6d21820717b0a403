/*
 * In the factor's coordinates, M M' is the identity on the motions that controllers see and zero
 * on the rest. A gain exists when R is positive definite on the rest. Its bound is then the largest
 * eigenvalue of -R on the motions seen, each joined by the unseen one that is worst for it.
 */
#include "passivity/passivation.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "core/pattern.h"
#include "core/strong/analysis.h"
#include "passivity/factor.h"
#include "passivity/routines.h"

/* An unseen motion must stay passive with each index lowered by these parts of two sizes. */
#define MARGIN_OF_OWN_INDEX 1e-8
#define MARGIN_OF_LARGEST_INDEX 1e-14

#define AGREEMENT 1e-5     /* between two computations of the gain */
#define LEAST_SHARE 1e-7   /* of an agent in a dependency, against the largest */
#define LIMITING_SHARE 0.5 /* of a limiting agent's lack, against the largest */

struct problem {
    uint32_t agents;
    double *index; /* scaled, so that the largest in size is 1 */
    double scale;
    struct coupling coupling;
    struct factor factor;
    double *unseen; /* the Cholesky factor of R on the unseen motions */
    double *x;      /* scratch, as are the next two */
    double *y;
    double *product;
    const struct srl_progress *progress;
};

static void apply_indices(const void *context, const double *x, double *product)
{
    const struct problem *problem = context;

    for (uint32_t agent = 0; agent < problem->agents; agent++)
        product[agent] = problem->index[agent] * x[agent];
}

static void apply_lowered_indices(const void *context, const double *x, double *product)
{
    const struct problem *problem = context;

    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        double index = problem->index[agent];

        product[agent] =
            (index - MARGIN_OF_OWN_INDEX * fabs(index) - MARGIN_OF_LARGEST_INDEX) * x[agent];
    }
}

/* Tries to factor a matrix's restriction to the unseen motions, into `unseen`. */
static bool factor_unseen(struct problem *problem, symmetric_map *map, bool *definite,
                          struct srl_error *error)
{
    const uint32_t size = problem->agents - problem->factor.rank;

    return factor_restrict(&problem->factor, map, problem, problem->unseen, size, problem->progress,
                           error) &&
           lapack_cholesky(problem->unseen, size, definite, error);
}

static bool decide_possible(struct problem *problem, uint32_t positive, bool *possible,
                            struct srl_error *error)
{
    const size_t size = problem->agents - problem->factor.rank;

    /* R is definite on no space with more dimensions than it has positive entries. */
    *possible = positive >= size;
    if (!*possible || size == 0 || positive == problem->agents)
        return true;
    problem->unseen = array_new(size * size, sizeof *problem->unseen, error);
    return problem->unseen && factor_unseen(problem, apply_lowered_indices, possible, error) &&
           (!*possible || factor_unseen(problem, apply_indices, possible, error));
}

/* Sets `x` to the motion with this seen part that has the least x' R x. */
static void worst_motion(const struct problem *problem, const double *seen)
{
    const uint32_t rank = problem->factor.rank;
    const uint32_t size = problem->agents - rank;
    double *y = problem->y;

    memcpy(y, seen, rank * sizeof *y);
    memset(y + rank, 0, size * sizeof *y);
    factor_expand(&problem->factor, y, problem->x);
    if (size == 0)
        return;

    apply_indices(problem, problem->x, problem->product);
    factor_reduce(&problem->factor, problem->product, y);
    lapack_solve(problem->unseen, size, y + rank);
    for (uint32_t j = 0; j < problem->agents; j++)
        y[j] = j < rank ? seen[j] : -y[j];
    factor_expand(&problem->factor, y, problem->x);
}

static void apply_lack(const void *context, const double *seen, double *lack)
{
    const struct problem *problem = context;

    worst_motion(problem, seen);
    apply_indices(problem, problem->x, problem->product);
    factor_reduce(&problem->factor, problem->product, problem->y);
    for (uint32_t j = 0; j < problem->factor.rank; j++)
        lack[j] = -problem->y[j];
}

/* Lists the agents whose amount is over `share` of the largest. */
static uint32_t *list_agents(const double *amount, uint32_t agents, double share, size_t *count,
                             struct srl_error *error)
{
    uint32_t *list = array_new(agents, sizeof *list, error);
    double largest = 0;

    for (uint32_t agent = 0; agent < agents; agent++)
        largest = fmax(largest, amount[agent]);
    for (uint32_t agent = 0; list && agent < agents; agent++)
        if (amount[agent] > share * largest)
            list[(*count)++] = agent;
    return list;
}

/* Takes the gain from the motion in `x` and from M itself, so that the factor's errors drop out. */
static bool confirm_gain(struct passivation *passivation, const struct problem *problem,
                         double eigenvalue, struct srl_error *error)
{
    const double seen = coupling_apply(&problem->coupling, problem->x, problem->product);
    double *lack = problem->product;
    double gain = 0;

    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        lack[agent] = -problem->index[agent] * problem->x[agent] * problem->x[agent];
        gain += lack[agent] / seen;
    }
    passivation->gain = gain * problem->scale;
    if (!(fabs(gain - eigenvalue) <= AGREEMENT * gain) || !isnormal(passivation->gain))
        return fail(error, SRL_ERROR_LIMIT,
                    "the gain is beyond double precision, as the indices are too extreme or the "
                    "agents' links nearly dependent; bring the indices closer to 1, or add links");
    passivation->limiting =
        list_agents(lack, problem->agents, LIMITING_SHARE, &passivation->limiting_count, error);
    return passivation->limiting != NULL;
}

static bool find_gain(struct passivation *passivation, const struct problem *problem,
                      struct srl_error *error)
{
    double *seen = array_new(problem->factor.rank, sizeof *seen, error);
    double eigenvalue = 0;
    bool ok = seen && lanczos_largest(apply_lack, problem, problem->factor.rank, &eigenvalue, seen,
                                      problem->progress, error);

    if (ok)
        worst_motion(problem, seen);
    free(seen);
    return ok && confirm_gain(passivation, problem, eigenvalue, error);
}

/* A random unseen motion moves every agent that any of them moves. */
static bool find_dependent(struct passivation *passivation, const struct problem *problem,
                           struct srl_error *error)
{
    fill_at_random(problem->y, problem->agents);
    for (uint32_t j = 0; j < problem->agents; j++)
        problem->y[j] = j < problem->factor.rank ? 0 : 1 + problem->y[j];
    factor_expand(&problem->factor, problem->y, problem->x);
    for (uint32_t agent = 0; agent < problem->agents; agent++)
        problem->x[agent] = fabs(problem->x[agent]);
    passivation->dependent =
        list_agents(problem->x, problem->agents, LEAST_SHARE, &passivation->dependent_count, error);
    return passivation->dependent != NULL;
}

static bool solve(struct passivation *passivation, struct problem *problem, const double *indices,
                  struct srl_error *error)
{
    uint32_t positive = 0;
    uint32_t negative = 0;

    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        problem->scale = fmax(problem->scale, fabs(indices[agent]));
        positive += indices[agent] > 0;
        negative += indices[agent] < 0;
    }
    for (uint32_t agent = 0; agent < problem->agents; agent++)
        problem->index[agent] = problem->scale > 0 ? indices[agent] / problem->scale : 0;
    passivation->numerical_rank = problem->factor.rank;
    return find_dependent(passivation, problem, error) &&
           decide_possible(problem, positive, &passivation->possible, error) &&
           (!passivation->possible || negative == 0 || find_gain(passivation, problem, error));
}

static bool matrix_structural_rank(const struct sparsity *sparsity, uint32_t *rank,
                                   const struct srl_progress *progress, struct srl_error *error)
{
    struct sparsity single = *sparsity;

    single.max_agents = array_new(sparsity->controllers, sizeof *single.max_agents, error);
    if (!single.max_agents)
        return false;
    for (uint32_t controller = 0; controller < sparsity->controllers; controller++)
        single.max_agents[controller] = 1;

    struct srl_analysis *analysis = analyze(&single, 0, progress, error);
    free(single.max_agents);
    if (!analysis)
        return false;
    *rank = analysis->structural_rank;
    srl_analysis_free(analysis);
    return true;
}

bool passivation_find(struct passivation *passivation, const struct srl_pattern *pattern,
                      const double *indices, bool diffusive, const struct srl_progress *progress,
                      struct srl_error *error)
{
    const uint32_t agents = pattern->sparsity.agents;

    *passivation = (struct passivation){0};
    if (agents > PASSIVATION_MOST_AGENTS)
        return fail(error, SRL_ERROR_LIMIT,
                    "%" PRIu32 " agents are too many to passivate, as the limit is %d; split the "
                    "network, or use srl analyze for its structural rank",
                    agents, PASSIVATION_MOST_AGENTS);

    struct problem problem = {
        .agents = agents,
        .index = array_new(agents, sizeof(double), error),
        .x = array_new(agents, sizeof(double), error),
        .y = array_new(agents, sizeof(double), error),
        .product = array_new(agents, sizeof(double), error),
        .progress = progress,
    };
    uint32_t *rank = &passivation->structural_rank;
    bool ok = problem.index && problem.x && problem.y && problem.product &&
              coupling_init(&problem.coupling, pattern, diffusive, error) &&
              matrix_structural_rank(&pattern->sparsity, rank, progress, error) &&
              lapack_load(error) &&
              factor_init(&problem.factor, &problem.coupling, *rank, progress, error) &&
              solve(passivation, &problem, indices, error);

    coupling_release(&problem.coupling);
    factor_release(&problem.factor);
    free(problem.index);
    free(problem.unseen);
    free(problem.x);
    free(problem.y);
    free(problem.product);
    return ok;
}

void passivation_release(struct passivation *passivation)
{
    free(passivation->dependent);
    free(passivation->limiting);
    *passivation = (struct passivation){0};
}
