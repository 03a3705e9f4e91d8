import pytest

from tests.services.stack import ON_THE_STACK
from tests.waiting import wait_for

pytestmark = ON_THE_STACK


@pytest.mark.parametrize(("fault", "repair"), [("kill", "start"), ("freeze", "thaw")])
def test_an_estimate_is_accepted_without_redis_and_done_when_it_returns(stack, member, fault, repair):
    getattr(stack.redis, fault)()
    assert "data-progress" in member.get(member.submit()).text
    assert member.estimate("status") == ("waiting",)
    health = stack.health()
    assert (health.status_code, health.json()["broker"]) == (503, "down")

    getattr(stack.redis, repair)()
    member.assert_advised()


def test_an_estimate_whose_message_is_wiped_is_sent_again(stack, member):
    idle = (stack.beat, stack.members, stack.bulk)
    for service in idle:
        service.freeze()
    with stack.redis.client() as broker:
        wait_for(lambda: broker.info("clients")["blocked_clients"] == 0, "the workers' last asks to run out")
        member.submit()
        wait_for(lambda: any(b"price_estimate" in sent for sent in broker.lrange("members", 0, -1)), "the message")
        broker.flushall()
    for service in idle:
        service.thaw()
    member.assert_advised()


def test_a_worker_outlasts_losing_redis_in_the_middle_of_a_job(stack, member, mid_job):
    """It holds a message then, which it can neither put back nor acknowledge."""

    def connections():
        assert stack.members.process.poll() is None, stack.members.output
        return stack.members.output.count("Connected to redis")

    with mid_job():
        before, losses = connections(), stack.members.output.count("broker lost")
        # The hard case is to hear of the loss on the control connection, while still waiting for a job on the other.
        with stack.redis.client() as broker:
            stack.members.freeze()
            broker.client_kill_filter(_type="pubsub")
        stack.redis.kill()
        stack.members.thaw()
        wait_for(lambda: stack.members.output.count("broker lost") > losses, "the worker to notice")
        stack.redis.start()
        wait_for(lambda: connections() > before, "the worker to connect again")
    member.assert_advised()
    member.upload().reach_questions().submit()
    member.assert_advised()
