import pytest
from django.template import Context, Engine

SOURCE = "<p>\n  Before\n  {% if name %}\n    {{ name }}\n  {% endif %}\n  after\n</p>\n"


@pytest.fixture
def render(tmp_path):
    def render_as(file_name, source=SOURCE, **values):
        (tmp_path / file_name).write_text(source)
        engine = Engine(dirs=[tmp_path], loaders=["irrigation.formatting.template_loader.UnindentedLoader"])
        return engine.get_template(file_name).render(Context(values))

    return render_as


def test_a_page_loses_its_indentation_and_its_words_stay_apart(render):
    assert render("page.html") == "<p>\nBefore\nafter\n</p>\n"


def test_a_value_keeps_its_spaces(render):
    assert "Ana\n  Maria" in render("page.html", name="Ana\n  Maria")


def test_plain_text_may_continue_a_line(render):
    assert render("message.txt", "one \\\n  line") == "one line"
