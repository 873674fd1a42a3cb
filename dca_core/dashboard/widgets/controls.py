"""Widgets whose values live in the workspace, and so survive page switches and reloads."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from dca_core.dashboard.session import current_workspace

Widget = Callable[..., Any]
_ONE_OF = {"selectbox": "index", "radio": "index"}
_SOME_OF = {"segmented_control": "default", "pills": "default", "multiselect": "default"}


def bound(
    widget: Widget,
    label: str,
    *,
    key: str,
    value: Any,
    change: Callable[[Any], object],
    **options: Any,
) -> None:
    """Show `value` in a widget, and call `change(new)` when the user changes it."""
    memory = st.session_state.setdefault(f"bound-{key}", {"generation": 0, "value": value})
    # A value changed by code gets a new widget. The old one could still send its stale value
    # with the next poll, and that would look like the user's choice.
    if memory["value"] != value:
        memory.update(generation=memory["generation"] + 1, value=value)
    generation = memory["generation"]
    widget_key = f"{key}-{generation}"

    def on_change() -> None:
        new = st.session_state.get(widget_key, memory["value"])
        if memory["generation"] == generation and new != memory["value"]:
            memory["value"] = new
            change(new)

    parameter = (_ONE_OF | _SOME_OF).get(widget.__name__, "value")
    if parameter == "index":
        value = None if value not in options["options"] else list(options["options"]).index(value)
    if widget.__name__ == "segmented_control":
        options.setdefault("required", True)
    widget(label, key=widget_key, on_change=on_change, **{parameter: value}, **options)


def kept(widget: Widget, label: str, *, key: str, value: Any, **options: Any) -> Any:
    """Any input widget, such as `st.slider`, starting at `value`. Give its choices as `options`."""
    controls = current_workspace().controls
    current = controls.get(key, value)
    if not _is_allowed(current, options):
        current = value
    bound(
        widget,
        label,
        key=key,
        value=current,
        change=lambda new: controls.update({key: new}),
        **options,
    )
    return current


def _is_allowed(value: Any, options: dict[str, Any]) -> bool:
    """Choices and bounds change with the data, and may leave a kept value outside."""
    if "options" in options:
        chosen = value if isinstance(value, list) else [value]
        return all(item in options["options"] for item in chosen)
    if isinstance(value, int | float):
        return options.get("min_value", value) <= value <= options.get("max_value", value)
    return True
