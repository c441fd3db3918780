"""PDFs, printed by the reader's own browser.

`printer` turns any HTML into a PDF, through the browser that `finding` finds and `devtools` talks to. The rest is for
the book: `contents` chooses its pages, `volume` prints them, and `binding` joins the prints. How a page looks on paper
is up to book/_static/print.css and print.js, which also serve a reader who prints from the browser.
"""
