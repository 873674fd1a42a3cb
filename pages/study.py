from dca_core.dashboard.study import study_page

study_page()
