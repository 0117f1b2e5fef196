import pytest

import starcut
from starcut.instances import generate_hard_jobs, generate_jobs
from starcut.instances.jobs.reductions import REDUCTIONS
from starcut.instances.jobs.traits import MODELS, PARAMETERS, traits_of
from starcut.problems.jobs.complexity import class_of, complexity


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("suffix", [".json", ".csv"])
def test_each_model_is_generated_and_survives_its_files(model, suffix, tmp_path):
    instance = generate_jobs(20, model, machines=3, releases=True, preemptive=True)
    assert traits_of(instance).model == model
    starcut.write(tmp_path / f"jobs{suffix}", instance)
    assert starcut.read(tmp_path / f"jobs{suffix}") == instance


@pytest.mark.parametrize("parameter", PARAMETERS)
def test_only_the_parameter_asked_for_is_equal(parameter):
    assert class_of(generate_jobs(20, equal=[parameter])).equal == {parameter}


@pytest.mark.parametrize("reduction", REDUCTIONS)
@pytest.mark.parametrize("answer", [True, False])
def test_reductions_have_the_answer_that_they_promise(reduction, answer):
    instance, threshold, _ = generate_hard_jobs(reduction, 7, answer=answer, seed=1)
    result = starcut.solve(instance, workers=1)
    assert result.status == "optimal"
    assert (result.objective >= threshold) == answer
    assert "NP-hard" in complexity(class_of(instance)).verdict
