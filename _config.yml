title: Caderno de Taxas
author: Projeto Caderno de Taxas
copyright: ""
only_build_toc_files: true
exclude_patterns: [".*", src, tests, docs]
bibtex_bibfiles: [notes/references.bib]

execute:
  execute_notebooks: force  # for a bare `jupyter-book build`; `taxas` runs papermill first and turns this off
  timeout: 600
  raise_on_error: true
  stderr_output: warn

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

html:
  use_multitoc_numbering: false
latex:
  use_jupyterbook_latex: false

sphinx:
  config:
    # Jupyter Book's usual list, less what calls other sites or has no Portuguese.
    extensions:
      [myst_nb, jupyter_book, sphinx_comments, sphinx_external_toc, sphinx_book_theme, sphinxcontrib.bibtex, taxas.publish.extension]
    language: pt_BR
    smartquotes: false
    suppress_warnings: [myst.domains, bibtex.duplicate_citation, bibtex.duplicate_label]
    bibtex_default_style: abnt
    bibtex_reference_style: abnt
    math_numfig: false
    numfig_format: {figure: Figura %s, table: Tabela %s}
    mathjax_path: mathjax.js
    mathjax3_config: {options: {enableMenu: false}}
    nb_render_markdown_format: myst
    nb_mime_priority_overrides: [[html, text/markdown, 1]]
    nb_code_prompt_show: Mostrar o código
    nb_code_prompt_hide: Ocultar o código
    html_search_language: pt
    html_copy_source: false
    html_use_index: false
    html_context: {default_mode: auto}
    html_theme_options:
      home_page_in_toc: true
      navbar_persistent: []
      search_bar_text: Buscar no caderno
      toc_title: Nesta página
      use_download_button: false
      use_fullscreen_button: false
      footer_content_items: [extra-footer.html]
