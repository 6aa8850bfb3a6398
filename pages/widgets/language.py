"""The language switch, in the top bar of every page."""

from pathlib import Path

import streamlit as st

from fence_core.text.language import language_name, languages, tr
from pages.state.language import COOKIE, TabLanguage
from pages.state.session import current_workspace, demo_workspace, is_untouched_demo, switch_to

_YEAR_SECONDS = 365 * 24 * 3600


def show_language_switch(language: TabLanguage) -> None:
    st.html(Path(__file__).with_suffix(".css"))
    with (
        st.container(key="language_switch", width="content"),
        st.popover(language_name(language.code), icon=":material/language:", type="tertiary"),
        st.container(width=230, gap="xsmall"),
    ):
        for code in languages():
            st.button(
                language_name(code),
                key=f"language_{code}",
                type="primary" if code == language.code else "secondary",
                on_click=_choose,
                args=(language, code),
                width="stretch",
            )
        caveat = tr("Translated by an AI model, and not yet reviewed by a native speaker.")
        st.caption(caveat)
    with st.container(key="unseen_language"):
        if language.chosen:
            cookie = f"{COOKIE}={language.code}; max-age={_YEAR_SECONDS}; path=/; samesite=strict"
            st.html(f'<script>document.cookie = "{cookie}"</script>', unsafe_allow_javascript=True)
        # The page's language decides which forms of Chinese characters the browser draws.
        tag = language.code.replace("_", "-")
        st.html(
            f'<script>document.documentElement.lang = "{tag}"</script>',
            unsafe_allow_javascript=True,
        )


def _choose(language: TabLanguage, code: str) -> None:
    language.chosen = True
    if code == language.code:
        return
    workspace = current_workspace()
    on_demo = is_untouched_demo(workspace)
    language.code = code
    if on_demo:
        switch_to(demo_workspace())
    else:
        workspace.forget_wording()
