from dca_core.dashboard.views.start import start

start()
