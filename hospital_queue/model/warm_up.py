"""`python -m hospital_queue.model.warm_up` compiles the solver. Users' scripts name it, so it stays at this address."""

if __name__ == "__main__":
    from ..engine.warm_up import warm_up

    warm_up()
