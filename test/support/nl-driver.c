/* A real driver for AMPL's protocol: AMPL's solver library reads and writes the files, and GLPK solves. */
#include <glpk.h>
#include "asl.h"
#include "getstub.h"

static real time_limit = 1e6;
/* These two make it a stand-in for a faulty solver. */
static int ignore_start, relax;

/* In the order of the alphabet. */
static keyword keywds[] = {
  KW("ignorestart", I_val, &ignore_start, "1: never look at a start"),
  KW("relax", I_val, &relax, "1: treat binaries as continuous, and report success"),
  KW("timelim", D_val, &time_limit, "seconds"),
};
static Option_Info info = {"aslglpk", "aslglpk 1.0", "aslglpk_options", keywds, nkeywds, 0, "aslglpk 1.0"};
static SufDecl suffixes[] = {
  {"sstatus", 0, ASL_Sufkind_var},
  {"sstatus", 0, ASL_Sufkind_con},
  {"time_solver", 0, ASL_Sufkind_prob | ASL_Sufkind_real | ASL_Sufkind_outonly},
};

/* GLPK's statuses by AMPL's, and back. GLPK itself corrects a side that does not fit the bounds. */
static const int TO_GLPK[] = {GLP_NL, GLP_BS, GLP_NL, GLP_NL, GLP_NU, GLP_NS, GLP_NL};
static const int TO_AMPL[] = {[GLP_BS] = 1, [GLP_NL] = 3, [GLP_NU] = 4, [GLP_NF] = 6, [GLP_NS] = 5};

static double *start;
static int nodes;

static int kind_of(const real *bounds) {
  int lower = bounds[0] > negInfinity, upper = bounds[1] < Infinity;
  if (lower && upper) return bounds[0] == bounds[1] ? GLP_FX : GLP_DB;
  return lower ? GLP_LO : upper ? GLP_UP : GLP_FR;
}

static glp_prob *load(ASL *asl) {
  glp_prob *lp = glp_create_prob();
  int *columns = M1alloc((n_var + 1) * sizeof(int));
  double *values = M1alloc((n_var + 1) * sizeof(double));
  glp_add_cols(lp, n_var);
  glp_add_rows(lp, n_con);
  for (int j = 0; j < n_var; j++) {
    glp_set_col_bnds(lp, j + 1, kind_of(LUv + 2 * j), LUv[2 * j], LUv[2 * j + 1]);
    if (!relax && j >= n_var - nbv - niv) glp_set_col_kind(lp, j + 1, GLP_IV);
  }
  for (int i = 0; i < n_con; i++) {
    int count = 0;
    for (cgrad *term = Cgrad[i]; term; term = term->next) {
      columns[++count] = term->varno + 1;
      values[count] = term->coef;
    }
    glp_set_mat_row(lp, i + 1, count, columns, values);
    glp_set_row_bnds(lp, i + 1, kind_of(LUrhs + 2 * i), LUrhs[2 * i], LUrhs[2 * i + 1]);
  }
  for (ograd *term = Ograd[0]; term; term = term->next) glp_set_obj_coef(lp, term->varno + 1, term->coef);
  glp_set_obj_dir(lp, objtype[0] ? GLP_MAX : GLP_MIN);
  glp_scale_prob(lp, GLP_SF_AUTO);
  return lp;
}

/* Holds the binaries at the start's values, and lets an LP find the rest. Returns its iterations. */
static int complete_start(ASL *asl, glp_prob *mip, const glp_smcp *simplex) {
  glp_prob *lp = glp_create_prob();
  glp_copy_prob(lp, mip, GLP_OFF);
  for (int j = n_var - nbv - niv; j < n_var; j++) glp_set_col_bnds(lp, j + 1, GLP_FX, X0[j], X0[j]);
  if (glp_simplex(lp, simplex) == 0 && glp_get_status(lp) == GLP_OPT) {
    start = M1alloc((n_var + 1) * sizeof(double));
    for (int j = 1; j <= n_var; j++) start[j] = j > n_var - nbv - niv ? X0[j - 1] : glp_get_col_prim(lp, j);
  }
  printf(start ? "start accepted\n" : "start refused\n");
  return glp_get_it_cnt(lp);
}

static void in_search(glp_tree *tree, void *unused) {
  glp_ios_tree_size(tree, 0, 0, &nodes);
  if (start && glp_ios_reason(tree) == GLP_IHEUR) {
    glp_ios_heur_sol(tree, start);
    start = 0;
  }
}

static int code_of(int error, int status) {
  if (error == GLP_ETMLIM) return status == GLP_FEAS ? 402 : 472;
  if (error) return 500;
  return status == GLP_OPT ? 0 : status == GLP_NOFEAS ? 200 : status == GLP_UNBND ? 300 : 500;
}

int main(int argc, char **argv) {
  ASL *asl = ASL_alloc(ASL_read_f);
  char *stub = getstops(argv, &info);
  suf_declare(suffixes, 3);
  FILE *file = jac0dim(stub, (fint)strlen(stub));
  if (nlc + nlo > 0) {
    solve_result_num = 500;
    write_sol("aslglpk 1.0: the model is not linear", 0, 0, &info);
    return 0;
  }
  X0 = M1zapalloc(n_var * sizeof(real));
  havex0 = M1zapalloc(n_var);
  f_read(file, 0);

  double began = glp_time();
  glp_prob *lp = load(asl);
  int is_mip = glp_get_num_int(lp) > 0, iterations = 0;
  int *by_column = suf_get("sstatus", ASL_Sufkind_var)->u.i, *by_row = suf_get("sstatus", ASL_Sufkind_con)->u.i;
  if (by_column && by_row) {
    for (int j = 0; j < n_var; j++) glp_set_col_stat(lp, j + 1, TO_GLPK[by_column[j]]);
    for (int i = 0; i < n_con; i++) glp_set_row_stat(lp, i + 1, TO_GLPK[by_row[i]]);
  }
  if (!by_column || glp_warm_up(lp) != 0) glp_adv_basis(lp, 0);
  glp_smcp simplex;
  glp_init_smcp(&simplex);
  simplex.tm_lim = (int)(1000 * time_limit);
  if (is_mip && memchr(havex0, 1, n_var) && !ignore_start) iterations = complete_start(asl, lp, &simplex);
  int error = glp_simplex(lp, &simplex);
  solve_result_num = code_of(error, glp_get_status(lp));
  if (is_mip && solve_result_num == 402) solve_result_num = 472;
  if (is_mip && solve_result_num == 0) {
    glp_iocp search;
    glp_init_iocp(&search);
    search.tm_lim = simplex.tm_lim;
    search.tol_int = 1e-9;
    search.cb_func = in_search;
    error = glp_intopt(lp, &search);
    solve_result_num = code_of(error, glp_mip_status(lp));
  }
  real seconds = glp_difftime(glp_time(), began);
  suf_rput("time_solver", ASL_Sufkind_prob, &seconds);

  real *values = M1alloc(n_var * sizeof(real)), *duals = M1alloc(n_con * sizeof(real));
  by_column = M1alloc(n_var * sizeof(int));
  by_row = M1alloc(n_con * sizeof(int));
  for (int j = 0; j < n_var; j++) {
    values[j] = is_mip ? glp_mip_col_val(lp, j + 1) : glp_get_col_prim(lp, j + 1);
    by_column[j] = TO_AMPL[glp_get_col_stat(lp, j + 1)];
  }
  for (int i = 0; i < n_con; i++) {
    duals[i] = glp_get_row_dual(lp, i + 1);
    by_row[i] = TO_AMPL[glp_get_row_stat(lp, i + 1)];
  }
  if (!is_mip) {
    suf_iput("sstatus", ASL_Sufkind_var, by_column);
    suf_iput("sstatus", ASL_Sufkind_con, by_row);
  }
  const char *words[] = {"optimal solution", "", "infeasible problem", "unbounded problem", "time limit", "failure"};
  char message[200];
  snprintf(message, sizeof message, "aslglpk 1.0: %s\n%d simplex iterations\n%d branching nodes",
           words[solve_result_num / 100], iterations + glp_get_it_cnt(lp), nodes);
  write_sol(message, values, is_mip ? 0 : duals, &info);
  return 0;
}
