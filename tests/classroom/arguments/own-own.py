from tslab.exercises import Formula, Part, Problem, Proof, Written, exercise


@exercise("A variance")
def variance(draw):
    answer = Formula("sigma^2/(1-phi^2)", phi=(-1, 1), sigma=(1, 2))
    return Problem(question="Find it.", answer=answer, mistakes=[("sigma^2/(1-phi)", "Square it.")])


@exercise("A proof")
def proof(draw):
    steps = ["Alpha holds.", "Beta holds.", "Gamma follows."]
    answer = Proof(steps, needs={2: [], 3: [1, 2]}, false=[("Delta holds.", "No such thing.")])
    return Problem(question="Prove it.", answer=answer)


@exercise("An essay")
def essay(draw):
    return Problem(question="Think.", answer=Written([Part("Explain why.", model="Because.", scheme=[(3, "Why.")])]))
