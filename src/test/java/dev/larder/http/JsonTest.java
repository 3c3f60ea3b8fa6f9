package dev.larder.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.ByteArrayInputStream;
import org.junit.jupiter.api.Test;

class JsonTest {
  @Test
  void aKeyWithHalfASurrogatePairIsReadBack() {
    ObjectNode tags = Json.object().put("a" + Character.MIN_HIGH_SURROGATE, "1.0.0");
    assertReadBack(tags);
  }

  @Test
  void keysWhoseHashesCollideAreReadBack() {
    ObjectNode tags = Json.object();
    for (int bits = 1024; bits < 2048; bits++) {
      // Jackson multiplies by 33, so these two pairs hash alike.
      tags.put(Integer.toBinaryString(bits).replace("0", "Ab").replace("1", "BA"), "1.0.0");
    }
    assertReadBack(tags);
  }

  private static void assertReadBack(JsonNode value) {
    assertThat(Json.read(Json.text(value), JsonNode.class)).isEqualTo(value);
    assertThat(Json.read(new ByteArrayInputStream(Json.bytes(value)), JsonNode.class))
        .isEqualTo(value);
  }
}
