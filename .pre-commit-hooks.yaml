- id: certquad-audit
  name: certquad audit
  description: Check the quadrature tables in the changed files against certified values.
  entry: certquad audit --batch --format concise
  language: python
  types: [file]
  require_serial: true  # one process computes each reference once
