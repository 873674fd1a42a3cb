"""The script that Streamlit runs for every page: navigation, the fit panel and the status bar."""

import streamlit as st

from dca_core.dashboard.files import ASSETS, asset, page_file
from dca_core.dashboard.session import attach_workspace, show_tab_in_address
from dca_core.dashboard.widgets.fit_panel import fit_panel
from dca_core.dashboard.widgets.status_bar import status_bar
from dca_core.dashboard.widgets.text import literal
from dca_core.errors import InputError

PAGES = {
    "start": ("Start", "home"),
    "explore": ("Explore", "scatter_plot"),
    "false_positives": ("False positives", "troubleshoot"),
    "compare": ("Compare", "tune"),
    "mutations": ("Mutations", "genetics"),
    "study": ("Study", "library_books"),
    "learn": ("Learn", "school"),
}
WITHOUT_FIT_PANEL = ("study", "learn")


def main() -> None:
    st.set_page_config(page_title="DCA Explorer", page_icon=ASSETS / "icon.svg", layout="wide")
    st.logo(ASSETS / "logo.svg", size="large")
    st.html(f"<style>{asset('page.css')}</style>")
    pages = [
        st.Page(page_file(name), title=title, icon=f":material/{icon}:")
        for name, (title, icon) in PAGES.items()
    ]
    page = st.navigation(pages, position="top")
    # Kept until it is reached: a poll from the page being left can cancel the switch.
    if destination := st.session_state.get("destination"):
        if page.url_path != destination:
            st.switch_page(page_file(destination))
        del st.session_state["destination"]
    try:
        workspace = attach_workspace()
    except InputError as error:
        st.error(literal(str(error)))
        return
    show_tab_in_address()
    if action := st.session_state.pop("after-edits", None):
        action()
    idle, notices = not workspace.jobs, workspace.notices
    status_bar(workspace, live=page.url_path == "explore")
    if workspace.family and page.url_path not in WITHOUT_FIT_PANEL:
        with st.sidebar:
            fit_panel(workspace, workspace.family, on_start_page=page.url_path == "")
    version = workspace.version
    page.run()
    # The status bar was drawn first, so it has missed whatever the page has set going.
    if workspace.notices != notices or (idle and (workspace.jobs or workspace.version != version)):
        st.rerun()


main()
