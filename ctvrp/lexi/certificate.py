def certificate_of(problem, result, proof):
    return ""
