# A chapter joins its part by being in the part's folder. A part with no chapters is left out of the book.
# The appendices are listed by name, in the order of reading.
format: jb-book
root: book/welcome
parts:
  - chapters:
      - file: book/progress
  - caption: Stationarity
    chapters:
      - glob: book/stationarity/*
  - caption: ARMA
    chapters:
      - glob: book/arma/*
  - caption: Box-Jenkins
    chapters:
      - glob: book/box_jenkins/*
  - caption: Spectral analysis
    chapters:
      - glob: book/spectral/*
  - caption: State space
    chapters:
      - glob: book/state_space/*
  - caption: GARCH
    chapters:
      - glob: book/garch/*
  - caption: Several series
    chapters:
      - glob: book/several_series/*
  - caption: Appendices
    chapters:
      - file: book/appendices/your_own_data
      - file: book/appendices/writing_it_up
      - file: book/appendices/explorers
      - file: book/appendices/teaching
      - file: book/appendices/mathematics
      - file: book/appendices/probability
      - file: book/appendices/notation
      - file: book/appendices/glossary
      - file: book/appendices/coming_from
      - file: book/appendices/speed_and_accuracy
      - file: book/appendices/data_sources
      - file: book/appendices/further_reading
  - caption: Reference
    chapters:
      - file: book/reference/index
        sections:
          - glob: book/reference/generated/*
