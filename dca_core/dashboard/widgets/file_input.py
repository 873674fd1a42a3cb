"""Ways to hand over a file: upload it, or name it in a public database."""

from collections.abc import Callable

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from dca_core.dashboard.state.loading import Loader
from dca_core.dashboard.state.workspace import Workspace
from dca_core.errors import InputError


def upload(
    workspace: Workspace, label: str, load: Loader, *, key: str, disabled: bool = False
) -> None:
    """An uploader that takes any suffix, and empties itself once the workspace has the file."""
    turn = st.session_state.setdefault(f"{key}-turn", 0)

    def take() -> None:
        file = st.session_state.get(f"{key}-{turn}")
        # A poll can report the old uploader again, after its file has been taken and removed.
        if turn != st.session_state[f"{key}-turn"] or not isinstance(file, UploadedFile):
            return
        st.session_state[f"{key}-turn"] += 1
        act(workspace, load, file.getvalue(), file.name)
        # Streamlit would keep its own copy for as long as the tab is open.
        if context := get_script_run_ctx():
            context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)  # type: ignore[attr-defined]

    with st.container(key=key):
        st.file_uploader(
            label,
            key=f"{key}-{turn}",
            on_change=take,
            disabled=disabled,
            label_visibility="collapsed",
        )


def identifier_form(
    workspace: Workspace, label: str, download: Callable[[Workspace, str], None], *, example: str
) -> None:
    key = f"identifier-{example}"

    def submit() -> None:
        if identifier := st.session_state[key].strip():
            act(workspace, download, identifier)

    with st.popover("Download"), st.form(f"{key}-form", border=False):
        st.text_input(label, key=key, placeholder=example, max_chars=40)
        st.form_submit_button("Fetch", on_click=submit)
        st.caption("This is the only time that DCA Explorer uses the internet.")


def act(workspace: Workspace, action: Callable[..., object], *arguments: object) -> None:
    """Do what the user asked for. The messages about earlier tries go, and a refusal is shown."""
    workspace.dismiss()
    try:
        action(workspace, *arguments)
    except InputError as error:
        workspace.notify(str(error))
