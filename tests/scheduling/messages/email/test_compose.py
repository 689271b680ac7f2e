from irrigation.district.models import District, Farmer
from tests.scheduling.messages.mail_steps import ANA, JOSE, sell_second_property, send


def test_each_farmer_gets_their_own_order_and_link_once(server):
    sent = send(server)
    assert len(server.received) == 2
    assert set(sent) == {ANA, JOSE}
    text = sent[ANA].get_content()
    assert "Lote 1" in text
    assert "Lote 2" not in text
    assert f"https://district.example/f/{Farmer.objects.get(name='Ana').link_key}" in text
    assert send(server) == {}


def test_a_waiting_message_does_not_give_the_seller_the_propertys_times(server):
    sell_second_property()
    text = send(server)[JOSE].get_content()
    assert text.startswith("Lote 2 is no longer registered in your name")
    assert "Turn on" not in text


def test_names_stay_text_in_the_headers_and_the_body(server):
    District.objects.update(name='<b>Zé & "Filhos"</b>, Bcc: x@district.test')
    message = send(server)[ANA]
    assert message["Subject"].strip().startswith('<b>Zé & "Filhos"</b>, Bcc: x@district.test: your order')
    assert message["Bcc"] is None
    assert message.get_content_type() == "text/plain"
    assert len(server.received) == 2
