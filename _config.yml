title: tslab
author: the tslab project
copyright: ""
only_build_toc_files: true
exclude_patterns: [".*", "**/.*", my-book, build, dist, node_modules]

execute:
  execute_notebooks: force
  timeout: 300
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, dollarmath, amsmath]

html:
  favicon: book/_static/favicon.svg
  use_multitoc_numbering: false

latex:
  use_jupyterbook_latex: false

sphinx:
  extra_extensions:
    - sphinx-mathjax-offline
    - sphinx.ext.autodoc
    - sphinx.ext.autosummary
    - tslab.publish.extension
  recursive_update: true
  config:
    language: en_GB
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    nb_merge_streams: true
    nb_render_markdown_format: myst  # Stored outputs have tables and formulas.
    nb_ipywidgets_js: {}  # The default fetches scripts from the network.
    mathjax3_config:
      options: {menuOptions: {settings: {inTabOrder: false}}}  # Or each formula is a stop for the Tab key.
    myst_heading_anchors: 3
    html_static_path: [book/_static]
    html_css_files: [typefaces.css, tslab.css, look.css, reading.css, print.css]
    html_js_files: [print.js]
    html_show_copyright: false
    html_context: {default_mode: auto}
    html_theme_options:
      navbar_persistent: []  # Or the search bar shows twice.
      pygments_light_style: a11y-high-contrast-light
      pygments_dark_style: a11y-high-contrast-dark
    default_role: code
    autosummary_generate: false
    autodoc_typehints: none
    autodoc_member_order: groupwise
    autodoc_preserve_defaults: true
    toc_object_entries_show_parents: hide
    copybutton_prompt_text: '>>> |\.\.\. '
    copybutton_prompt_is_regexp: true
