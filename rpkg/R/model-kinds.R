# All that differs between models is in one list for each, with these entries:
#
# name, has_outliers, shrinks_seasons, follows_time
# resolve(prior, model, weight, all_columns, online)  the prior with its defaults filled in
# entries(prior)             what the prior prints besides the common entries
# is_overdispersed(prior)    whether counts may have extra noise
# spec(model)                its own fields of the engine's description
# run(model, sampler)        the settings of a run that the user left open
# online_particles(model), evidence_particles(usual)
# varies(model)              whether the draws' `discount` and `drift` are sampled
# part_names(prior, names)   the engine's names of parameters, as the prior prints them
# part_draws(fit), report_options(fit), row_dispersion(fit, rows)
model_kind <- function(prior) {
  if (list(prior$evolution) %in% c("auto", "additive")) additive_kind() else discount_kind()
}
