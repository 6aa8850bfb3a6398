"""The language of a browser tab: the one chosen with the switch, or else the browser's own."""

from dataclasses import dataclass
from weakref import WeakValueDictionary

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from fence_core.text.language import ENGLISH, best_language, languages, set_default_language

COOKIE = "fence_language"


@dataclass
class TabLanguage:
    code: str
    chosen: bool


# Callbacks look here and not in the session state, where any look may end their run half done.
_by_session: WeakValueDictionary[str, TabLanguage] = WeakValueDictionary()


def tab_language() -> TabLanguage:
    if COOKIE not in st.session_state:
        remembered = st.context.cookies.get(COOKIE)
        st.session_state[COOKIE] = (
            TabLanguage(remembered, chosen=True)
            if remembered in languages()
            else TabLanguage(best_language(_browser_languages()), chosen=False)
        )
    if context := get_script_run_ctx():
        _by_session[context.session_id] = st.session_state[COOKIE]
    return st.session_state[COOKIE]


def _browser_languages() -> list[str]:
    """Browsers list them in the order of preference."""
    accepted = st.context.headers.get("Accept-Language", "").split(",")
    return [st.context.locale or "", *(each.partition(";")[0] for each in accepted)]


def _running_tab_language() -> str:
    context = get_script_run_ctx(suppress_warning=True)
    language = _by_session.get(context.session_id) if context else None
    return language.code if language else ENGLISH


# Callbacks and fragments run outside the page's script, so no `with` block reaches them.
set_default_language(_running_tab_language)
