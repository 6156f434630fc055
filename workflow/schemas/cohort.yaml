title: Cohort
options:
  design:
    type: object
    properties:
      factors:
        type: array
        items: {type: string}
        uniqueItems: true
        description: "Labels to test, or `side`. If empty: the pattern's own, `condition` and `group`."
      covariates:
        type: array
        items: {type: string}
        uniqueItems: true
        description: Columns of numbers in `subjects`, to adjust for and to test.
      equal_spread: {type: boolean, description: "Pool the groups' variances, as the textbook's ANOVA does."}
  cohort:
    type: object
    properties:
      permutations: {type: integer, minimum: 0, maximum: 1000000, description: "The most that a test tries; 0 for none."}
      splits: {type: integer, minimum: 0, maximum: 100000, description: "Random halvings of the cohort, to check the error rate."}
