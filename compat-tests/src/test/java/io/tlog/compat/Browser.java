package io.tlog.compat;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.net.URLEncoder;
import java.util.List;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/** The real Chromium, headless. */
final class Browser implements AutoCloseable {
  final ChromeDriver driver;

  Browser() {
    ChromeOptions options =
        new ChromeOptions()
            .setBinary("/usr/bin/chromium")
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--window-size=1400,900");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(new File("/usr/bin/chromedriver"))
                .build(),
            options);
  }

  /** Loads the page afresh, as someone does who was sent its address. */
  void open(String address) {
    driver.get("about:blank");
    driver.get(address);
  }

  /** Goes to the address. If only its fragment is new, the page that is there shows it. */
  void show(String address) {
    driver.get(address);
  }

  static String encoded(String text) {
    return URLEncoder.encode(text, UTF_8);
  }

  boolean is(String expression, Object... arguments) {
    return Boolean.TRUE.equals(driver.executeScript("return " + expression, arguments));
  }

  WebElement one(String selector) {
    return driver.findElement(By.cssSelector(selector));
  }

  List<WebElement> all(String selector) {
    return driver.findElements(By.cssSelector(selector));
  }

  /** Reads them in one step, so that a live page cannot change in between. */
  List<String> texts(String selector) {
    return ((List<?>)
            driver.executeScript(
                "return [...document.querySelectorAll(arguments[0])].map(each => each.textContent)",
                selector))
        .stream().map(String::valueOf).toList();
  }

  @Override
  public void close() {
    driver.quit();
  }
}
