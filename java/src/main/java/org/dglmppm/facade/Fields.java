package org.dglmppm.facade;

import com.google.gson.JsonElement;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import com.google.gson.Strictness;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import java.io.IOException;
import java.io.StringReader;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.dglmppm.numeric.Require;

/** A JSON object read field by field, with errors that name the field. No field goes unread. */
final class Fields {
  private final String owner;
  private final Map<String, JsonElement> unread;

  private Fields(String owner, JsonElement element) {
    Require.that(element != null && element.isJsonObject(), "%s must be a JSON object", owner);
    this.owner = owner;
    unread = new LinkedHashMap<>(element.getAsJsonObject().asMap());
  }

  static Fields parse(String owner, String json) {
    // A whole Gson would load a hundred classes more, which a new process feels.
    try (JsonReader reader = new JsonReader(new StringReader(json == null ? "" : json))) {
      reader.setStrictness(Strictness.STRICT);
      Fields fields = new Fields(owner, JsonParser.parseReader(reader));
      Require.that(reader.peek() == JsonToken.END_DOCUMENT, "%s must be one JSON object", owner);
      return fields;
    } catch (JsonParseException | IOException e) {
      throw new IllegalArgumentException(owner + " is not valid JSON: " + e.getMessage(), e);
    }
  }

  boolean has(String name) {
    return unread.containsKey(name);
  }

  boolean isObject(String name) {
    return has(name) && unread.get(name).isJsonObject();
  }

  Fields object(String name) {
    return new Fields(name, take(name));
  }

  /** Returns the objects of an array. */
  List<Fields> objects(String name) {
    JsonElement value = take(name);
    Require.that(value.isJsonArray(), "%s must be an array", name);
    return value.getAsJsonArray().asList().stream().map(item -> new Fields(name, item)).toList();
  }

  private JsonElement take(String name) {
    Require.that(has(name), "%s needs the field \"%s\"", owner, name);
    return unread.remove(name);
  }

  /** Returns one of the choices; the first if the field is absent. */
  String choice(String name, String... choices) {
    String value = has(name) ? text(name) : choices[0];
    Require.that(
        List.of(choices).contains(value), "%s must be one of %s", name, String.join(", ", choices));
    return value;
  }

  String text(String name) {
    JsonElement value = take(name);
    Require.that(
        value.isJsonPrimitive() && value.getAsJsonPrimitive().isString(),
        "%s must be a string",
        name);
    return value.getAsString();
  }

  /** Returns the words of a string, or none if the field is absent. */
  Set<String> words(String name) {
    return has(name) ? Set.copyOf(List.of(text(name).split(" ", -1))) : Set.of();
  }

  boolean flag(String name, boolean absent) {
    if (!has(name)) {
      return absent;
    }
    JsonElement value = take(name);
    Require.that(
        value.isJsonPrimitive() && value.getAsJsonPrimitive().isBoolean(),
        "%s must be true or false",
        name);
    return value.getAsBoolean();
  }

  double number(String name, double absent, double least, double most) {
    double value = has(name) ? asNumber(name, take(name)) : absent;
    Require.that(
        value >= least && value <= most, "%s must lie between %s and %s", name, least, most);
    return value;
  }

  int integer(String name, int absent, int least, int most) {
    return has(name) ? asInteger(name, asNumber(name, take(name)), least, most) : absent;
  }

  /** Returns an array of finite numbers; a lone number counts as an array of one. */
  double[] numbers(String name) {
    JsonElement value = take(name);
    List<JsonElement> items =
        value.isJsonArray() ? value.getAsJsonArray().asList() : List.of(value);
    return items.stream().mapToDouble(item -> asNumber(name, item)).toArray();
  }

  double[] numbers(String name, int count) {
    double[] values = numbers(name);
    Require.that(
        values.length == count, "%s must have %d numbers, not %d", name, count, values.length);
    return values;
  }

  /** Returns distinct whole numbers in increasing order; none if the field is absent. */
  int[] integers(String name, int least, int most) {
    double[] values = has(name) ? numbers(name) : new double[0];
    return Arrays.stream(values)
        .mapToInt(value -> asInteger(name, value, least, most))
        .sorted()
        .distinct()
        .toArray();
  }

  void skip(String... names) {
    List.of(names).forEach(unread::remove);
  }

  /** Refuses fields that nothing read, which are usually misspelt. */
  void finish() {
    Require.that(unread.isEmpty(), "%s has unknown fields: %s", owner, unread.keySet());
  }

  private static double asNumber(String name, JsonElement value) {
    Require.that(
        value.isJsonPrimitive()
            && value.getAsJsonPrimitive().isNumber()
            && Double.isFinite(value.getAsDouble()),
        "%s must be given as finite numbers",
        name);
    return value.getAsDouble();
  }

  private static int asInteger(String name, double value, int least, int most) {
    Require.that(
        value == Math.rint(value) && value >= least && value <= most,
        "%s must be a whole number from %d to %d",
        name,
        least,
        most);
    return (int) value;
  }
}
