package io.tlog.cli.page;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.tlog.cli.input.Progress;
import java.io.IOException;
import java.io.InputStream;
import java.util.Base64;
import java.util.List;

/** The page, with its styles and scripts inside it, so that it needs no network. */
record Page(String beforeRows, String afterRows) {
  private static final List<String> SCRIPTS =
      List.of(
          "data",
          "formats",
          "values",
          "operands",
          "conditions",
          "address",
          "elements",
          "lists",
          "filters",
          "waterfall",
          "traces",
          "histogram",
          "logs",
          "plots",
          "latency",
          "figures",
          "metrics",
          "main");

  /** The script fetches its rows if it is live. */
  static Page load(boolean live) throws IOException {
    StringBuilder script = new StringBuilder("\"use strict\";\nconst LIVE = " + live + ";\n");
    script.append(KeyNames.asScript());
    for (String name : SCRIPTS) {
      script.append(resource(name + ".js"));
    }
    String[] halves =
        resource("page.html")
            .replace("@TITLE@", live ? "tlog" : "tlog report")
            .replace("@STYLE@", resource("page.css") + resource("views.css"))
            .replace(
                "@HASH@",
                Base64.getEncoder()
                    .encodeToString(Progress.sha256().digest(script.toString().getBytes(UTF_8))))
            .replace("@SCRIPT@", script)
            .split("@ROWS@", 2);
    return new Page(halves[0], halves[1]);
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = requireNonNull(Page.class.getResourceAsStream(name))) {
      return new String(in.readAllBytes(), UTF_8).replace("\r", "");
    }
  }
}
