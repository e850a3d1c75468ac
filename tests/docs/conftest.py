from tests.demo import demo

__all__ = ["demo"]
