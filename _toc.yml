format: jb-book
root: book/welcome
parts:
  - caption: Start here
    chapters:
      - file: book/questions
      - file: book/re-running
      - file: book/teaching
  - caption: One part
    chapters:
      - file: notebooks/lifetimes
      - file: notebooks/age-replacement
      - file: notebooks/decreasing-hazard
  - caption: Records and tests
    chapters:
      - file: notebooks/your-data
      - file: notebooks/weibull-analysis
      - file: notebooks/life-tests
      - file: notebooks/imperfect-repair
      - file: notebooks/forecasts
  - caption: Systems
    chapters:
      - file: notebooks/systems
      - file: notebooks/allocation
      - file: notebooks/fault-trees
      - file: notebooks/availability
      - file: notebooks/standby
      - file: notebooks/design
  - caption: Running a plant
    chapters:
      - file: notebooks/kiln
      - file: notebooks/condition-monitoring
      - file: notebooks/plant-review
  - caption: The five papers, checked
    chapters:
      - file: book/scorecard
      - file: notebooks/audits/age-replacement
      - file: notebooks/audits/decreasing-hazard
      - file: notebooks/audits/allocation
      - file: notebooks/audits/standby
      - file: notebooks/audits/kiln
  - caption: Reference
    chapters:
      - file: book/notation
      - file: book/files
      - file: book/fit-command
      - file: book/reference
        sections:
          - file: book/reference/lifetimes
          - file: book/reference/fitting
          - file: book/reference/replacement
          - file: book/reference/decision
          - file: book/reference/repairs
          - file: book/reference/forecasting
          - file: book/reference/systems
          - file: book/reference/fault-trees
          - file: book/reference/markov
          - file: book/reference/degradation
          - file: book/reference/planning
          - file: book/reference/standby
          - file: book/reference/allocation
          - file: book/reference/tables
          - file: book/reference/advice
          - file: book/reference/page
      - file: book/decision-study
      - file: book/limits
      - file: book/speed
      - file: book/bibliography
      - file: CHANGELOG
      - file: book/contributing
