from dca_core.dashboard.mutations import mutations

mutations()
