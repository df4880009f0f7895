package io.tlog.internal.filter;

import io.tlog.internal.support.Text;
import java.util.ArrayList;
import java.util.List;

/** Selects logs by their tags. */
public final class TagFilter {
  public static final TagFilter ALL = new TagFilter("");

  private final String text;
  private final List<String> anyOf = new ArrayList<>();
  private final List<String> required = new ArrayList<>();
  private final List<String> forbidden = new ArrayList<>();
  private boolean untagged;
  private boolean all;

  private TagFilter(String text) {
    this.text = text;
    for (String term : Text.split(text, ',')) {
      if (term.equalsIgnoreCase("_all")) {
        all = true;
      } else if (term.equalsIgnoreCase("_untagged")) {
        untagged = true;
      } else if (term.startsWith("+") || term.startsWith("-")) {
        if (term.length() == 1) {
          throw new IllegalArgumentException(Text.quote(term) + " needs a tag after it");
        }
        (term.startsWith("+") ? required : forbidden).add(term.substring(1).strip());
      } else {
        anyOf.add(term);
      }
    }
  }

  public static TagFilter parse(String text) {
    return text.isBlank() ? ALL : new TagFilter(text.strip());
  }

  public boolean admits(List<String> tags) {
    if (tags.isEmpty()) {
      return untagged || (required.isEmpty() && (all || anyOf.isEmpty()));
    }
    boolean selected =
        all
            || count(anyOf, tags) > 0
            || (anyOf.isEmpty() && (!untagged || !required.isEmpty() || !forbidden.isEmpty()));
    return selected && count(required, tags) == required.size() && count(forbidden, tags) == 0;
  }

  private static int count(List<String> wanted, List<String> tags) {
    int found = 0;
    for (int i = 0; i < wanted.size(); i++) {
      found += tags.contains(wanted.get(i)) ? 1 : 0;
    }
    return found;
  }

  @Override
  public String toString() {
    return text;
  }
}
