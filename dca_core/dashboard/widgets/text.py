"""Users' text stays text, wherever Streamlit expects Markdown."""

import re

import streamlit as st

from dca_core.reports.facts import Facts

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Streamlit makes links, emoji, icons and arrows of these even after escapes are removed.
_REWRITTEN = re.compile(
    r":(?=//|[\w/+-]+:)|www(?=\.)|@(?=[\w-]+\.)|(?<!\S)(?:-(?=[->]\s)|<(?=->?\s)|[<>~](?==\s))",
    re.IGNORECASE,
)
_WORD_JOINER = "\u2060"


def literal(text: str) -> str:
    """Markdown that shows `text` as it is."""
    broken = _REWRITTEN.sub(lambda match: match[0] + _WORD_JOINER, text)
    escaped = _PUNCTUATION.sub(r"\\\1", broken)
    return "  \n".join(line.strip() for line in escaped.splitlines())


def fact_list(facts: Facts) -> None:
    st.markdown("  \n".join(f":gray[{literal(name)}:] {literal(value)}" for name, value in facts))
