from dca_core.dashboard.views.mutations import mutations

mutations()
