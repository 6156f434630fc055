# One rule for each stage that the plan uses. The rule, its script and its log share a name.
from gaitdrift.engine.rules import StageRule, execute

for stage in [StageRule(PLAN, name, workflow) for name in PLAN.stages]:

    rule:
        name:
            stage.name
        input:
            stage.inputs,
        output:
            **stage.outputs(report),
        log:
            stage.log,
        wildcard_constraints:
            **stage.constraints,
        params:
            settings=stage.settings,
            files=stage.checksums,
            code=stage.code,
        group:
            stage.group
        resources:
            **stage.resources,
        localrule: stage.local
        conda:
            "../../envs/conda.yaml"
        run:
            execute(PLAN, rule, wildcards)
