from dca_core.dashboard.views.learn import learn

learn()
