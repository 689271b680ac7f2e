from django.contrib.auth.models import User

from irrigation.access.rate_limits import FAILURE_SPAN
from irrigation.access.tokens import create_token
from irrigation.district.models import Farmer

PASSWORD = "uma frase comprida"


def test_wrong_passwords_lock_out_for_a_while(client, district, time_machine):
    User.objects.create_user("rita", password=PASSWORD)

    def log_in(password, address="10.0.0.1"):
        return client.post("/login/", {"username": "rita", "password": password}, REMOTE_ADDR=address).status_code

    assert [log_in("x") for _ in range(6)] == [200] * 5 + [429]
    assert log_in(PASSWORD) == 429
    assert log_in(PASSWORD, "10.0.0.2") == 302
    time_machine.shift(FAILURE_SPAN * 1.01)
    assert {log_in(PASSWORD) for _ in range(40)} == {302}


def test_wrong_tokens_and_links_are_limited_and_right_ones_go_on(client, schedule):
    def with_token(secret):
        return client.get("/api/v1/runs/", headers={"Authorization": f"Token {secret}"}).status_code

    assert [with_token("x") for _ in range(10)] == [401] * 10
    assert [client.get("/f/x/").status_code for _ in range(10)] == [404] * 10
    assert with_token("x") == 429
    assert client.get("/f/x/").status_code == 429
    assert with_token(create_token("a", "viewer", "maria")) == 200
    assert client.get(f"/f/{Farmer.objects.first().link_key}/").status_code == 200
