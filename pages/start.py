from dca_core.dashboard.start import start

start()
