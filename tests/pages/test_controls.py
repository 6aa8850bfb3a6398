import streamlit as st
from streamlit.testing.v1 import AppTest

from pages.widgets import controls


def page():
    import streamlit as st

    from fence_core.text.language import tr, using_language
    from pages.widgets.controls import bound

    state = st.session_state
    with using_language(state.get("language", "en")):
        labels = {"auto": tr("Detect it"), "gbk": "GBK"}
        bound(
            st.selectbox,
            "Encoding",
            "encoding",
            state.setdefault("kept", "gbk"),
            lambda choice: state.update(kept=choice),
            options=list(labels),
            format_func=labels.get,
        )


def test_a_choice_is_stored_and_outlives_a_change_of_language(own_catalogues):
    (own_catalogues / "fr.po").write_text('msgid "Detect it"\nmsgstr "Deviner"\n')
    app = AppTest.from_function(page, default_timeout=60).run()
    key = app.selectbox[0].select("auto").run().selectbox[0].key
    app.session_state["language"] = "fr"
    box = app.run().run().selectbox[0]
    assert (app.session_state["kept"], box.value, box.options[0]) == ("auto", "auto", "Deviner")
    assert box.key != key


def test_a_widget_reported_again_unchanged_stores_nothing(monkeypatch):
    monkeypatch.setattr(st, "session_state", {})
    monkeypatch.setattr(controls, "version_left", lambda key: None)
    stored, drawn = [], {}
    controls.bound(lambda label, **given: drawn.update(given), "Cost", "cost", 100, stored.append)
    for reported in (100, 120, 120, 100):
        st.session_state[drawn["key"]] = reported
        drawn["on_change"]()
    assert stored == [120, 100]
