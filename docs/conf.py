"""The manual as a site, by Sphinx: `make docs`. The pages are plain Markdown, and read as well without it."""

from ctvrp.system.versions import version as installed

project = html_title = "ctvrp"
release = installed()
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_show_copyright = False

myst_heading_anchors = 4
default_role = "code"
autodoc_member_order = "bysource"
autodoc_typehints_format = "short"
python_use_unqualified_type_names = True
python_maximum_signature_line_length = 90
highlight_language = "none"

# A public docstring is in Google's style: "Args:", "Returns:" or "Yields:", "Raises:", and for a class
# "Attributes:". Types stand in the signature alone. `verify.cross_check` is an example.
napoleon_numpy_docstring = False
napoleon_use_ivar = True  # or a dataclass's fields would each be listed twice
napoleon_use_rtype = False


def setup(app):
    """Pygments has no lexer for CSV."""
    from pygments.lexers.special import TextLexer

    app.add_lexer("csv", TextLexer)
