from dca_core.dashboard.learn import learn

learn()
