from dca_core.dashboard.views.study import study_page

study_page()
