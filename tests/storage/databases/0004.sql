BEGIN TRANSACTION;
CREATE TABLE adjustment (
	id INTEGER NOT NULL, 
	shop_id INTEGER NOT NULL, 
	item_id INTEGER, 
	date DATE NOT NULL, 
	share FLOAT NOT NULL, 
	CONSTRAINT pk_adjustment PRIMARY KEY (id), 
	CONSTRAINT fk_adjustment_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id), 
	CONSTRAINT fk_adjustment_item_id FOREIGN KEY(item_id) REFERENCES item (id)
);
INSERT INTO "adjustment" VALUES(1,1,NULL,'2027-01-17',0.1);
INSERT INTO "adjustment" VALUES(2,2,NULL,'2027-01-17',0.1);
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0004');
CREATE TABLE change (
	id INTEGER NOT NULL, 
	at DATETIME NOT NULL, 
	who VARCHAR NOT NULL, 
	what VARCHAR NOT NULL, 
	request VARCHAR, 
	undone_by VARCHAR, 
	undoes INTEGER, imported BOOLEAN, 
	CONSTRAINT pk_change PRIMARY KEY (id)
);
INSERT INTO "change" VALUES(1,'2027-01-12 15:00:00.027074','terminal','set language en',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(2,'2027-01-12 15:00:00.077632','terminal','import file.csv',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(3,'2027-01-12 15:00:00.143482','terminal','import file.csv',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(4,'2027-01-12 15:00:00.182745','terminal','import file.csv',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(5,'2027-01-12 15:00:00.280009','terminal','import file.csv',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(6,'2027-01-12 15:00:00.334402','terminal','import file.csv',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(7,'2027-01-12 15:00:00.374683','terminal','set flour limit 9kg',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(8,'2027-01-12 15:00:00.411501','terminal','closed every Monday',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(9,'2027-01-12 15:00:00.451068','terminal','event festival Aug 3',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(10,'2027-01-12 15:00:00.472913','terminal','preorder 抹茶 5 Friday',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(11,'2027-01-12 15:00:00.513221','terminal','stock flour 3kg',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(12,'2027-01-12 15:00:00.546079','terminal','ordered flour 2 bags',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(13,'2027-01-12 15:00:00.588199','terminal','adopt policy flour reorder at 6000',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(14,'2027-01-12 15:00:01.428368','terminal','save new "Yuzu" like 抹茶 from Jan 26',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(15,'2027-01-12 15:00:01.787235','terminal','set budget 9000',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(16,'2027-01-12 15:00:01.810490','terminal','add manager @USTAFF',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(17,'2027-01-12 15:00:01.842674','terminal','set location 35.33 136.87',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(18,'2027-01-12 15:00:01.983130','terminal','accept',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(19,'2027-01-12 15:00:02.025114','terminal','import file.csv',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(20,'2027-01-12 15:00:02.111857','terminal','set channel to Station',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(21,'2027-01-12 15:00:02.141864','terminal','subscribe',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(22,'2027-01-12 15:00:02.174857','terminal','sold 抹茶 21 left 2 at main',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(23,'2027-01-12 15:00:00.062308','terminal','set price 抹茶 240',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(24,'2027-01-12 15:00:00.220820','terminal','set price 抹茶 260',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(25,'2027-01-12 15:00:00.934776','terminal','accept',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(26,'2027-01-12 15:00:00.985302','terminal','抹茶 left 3 at main',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(27,'2027-01-12 15:00:00.096661','terminal','usual Yuzu 12',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(28,'2027-01-12 15:00:00.269665','terminal','adjust +10% 2027-01-17',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(29,'2027-01-12 15:00:00.386464','terminal','ignore 2027-01-11',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(30,'2027-01-12 15:00:00.488005','terminal','hours 2027-01-18 until 14:00',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(31,'2027-01-12 15:00:00.565261','terminal','hours 7:00 to 19:00',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(32,'2027-01-12 15:00:00.670286','terminal','preorder 抹茶 3 every Tuesday for "Tanaka" at main',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(33,'2027-01-12 15:00:00.803121','terminal','closed every Thursday from 2027-03-01',NULL,NULL,NULL,NULL);
INSERT INTO "change" VALUES(34,'2027-01-12 15:00:00.897823','terminal','set service Yuzu 90%',NULL,NULL,NULL,NULL);
CREATE TABLE changed_row (
	id INTEGER NOT NULL, 
	change_id INTEGER NOT NULL, 
	tbl VARCHAR NOT NULL, 
	"key" VARCHAR NOT NULL, 
	old VARCHAR, 
	CONSTRAINT pk_changed_row PRIMARY KEY (id)
);
INSERT INTO "changed_row" VALUES(1,1,'setting','["language"]',NULL);
INSERT INTO "changed_row" VALUES(2,2,'item','[1]',NULL);
INSERT INTO "changed_row" VALUES(3,2,'item','[2]',NULL);
INSERT INTO "changed_row" VALUES(4,2,'item','[1]','{"id":1,"name":"抹茶","key":"抹茶","category":null,"unit":null,"aliases":null,"price":null,"cost":null,"salvage":null,"batch":null,"min":null,"max":null,"prep_days":null,"shelf_life":null,"stock":null,"stock_date":null,"pack":null,"min_order":null,"min_stock":null,"max_stock":null,"lead_days":null,"order_days":null,"holding_cost":null,"substitute":null,"supplier":null,"model":null,"discontinued":null}');
INSERT INTO "changed_row" VALUES(5,2,'item','[1]',NULL);
INSERT INTO "changed_row" VALUES(6,2,'item','[2]','{"id":2,"name":"小麦粉","key":"小麦粉","category":null,"unit":null,"aliases":null,"price":null,"cost":null,"salvage":null,"batch":null,"min":null,"max":null,"prep_days":null,"shelf_life":null,"stock":null,"stock_date":null,"pack":null,"min_order":null,"min_stock":null,"max_stock":null,"lead_days":null,"order_days":null,"holding_cost":null,"substitute":null,"supplier":null,"model":null,"discontinued":null}');
INSERT INTO "changed_row" VALUES(7,2,'item','[2]',NULL);
INSERT INTO "changed_row" VALUES(8,3,'recipe','[1,2]',NULL);
INSERT INTO "changed_row" VALUES(9,4,'shop','[1]',NULL);
INSERT INTO "changed_row" VALUES(10,4,'sale','[1,1,"2027-01-03",""]',NULL);
INSERT INTO "changed_row" VALUES(11,4,'sale','[1,1,"2027-01-04",""]',NULL);
INSERT INTO "changed_row" VALUES(12,4,'sale','[1,1,"2027-01-05",""]',NULL);
INSERT INTO "changed_row" VALUES(13,4,'sale','[1,1,"2027-01-06",""]',NULL);
INSERT INTO "changed_row" VALUES(14,4,'sale','[1,1,"2027-01-07",""]',NULL);
INSERT INTO "changed_row" VALUES(15,4,'sale','[1,1,"2027-01-08",""]',NULL);
INSERT INTO "changed_row" VALUES(16,4,'sale','[1,1,"2027-01-09",""]',NULL);
INSERT INTO "changed_row" VALUES(17,4,'sale','[1,1,"2027-01-10",""]',NULL);
INSERT INTO "changed_row" VALUES(18,4,'sale','[1,1,"2027-01-11",""]',NULL);
INSERT INTO "changed_row" VALUES(19,4,'sale','[1,1,"2027-01-12",""]',NULL);
INSERT INTO "changed_row" VALUES(20,5,'weather','[1]',NULL);
INSERT INTO "changed_row" VALUES(21,6,'own_forecast','[1,1,"2027-01-20"]',NULL);
INSERT INTO "changed_row" VALUES(22,7,'plan_limit','[1]',NULL);
INSERT INTO "changed_row" VALUES(23,8,'opening','[1]',NULL);
INSERT INTO "changed_row" VALUES(24,9,'event','[1,"2027-08-03","festival"]',NULL);
INSERT INTO "changed_row" VALUES(25,10,'preorder','[1,1,"2027-01-15"]',NULL);
INSERT INTO "changed_row" VALUES(26,11,'stock_entry','[1]',NULL);
INSERT INTO "changed_row" VALUES(27,12,'open_order','[1]',NULL);
INSERT INTO "changed_row" VALUES(28,13,'reorder_rule','[1,2]',NULL);
INSERT INTO "changed_row" VALUES(29,14,'item','[3]',NULL);
INSERT INTO "changed_row" VALUES(30,14,'saved_launch','[1,3]',NULL);
INSERT INTO "changed_row" VALUES(31,15,'setting','["budget:1"]',NULL);
INSERT INTO "changed_row" VALUES(32,16,'manager','["USTAFF"]',NULL);
INSERT INTO "changed_row" VALUES(33,17,'shop','[1]','{"id":1,"name":"main","key":"main","latitude":null,"longitude":null}');
INSERT INTO "changed_row" VALUES(34,17,'shop','[1]',NULL);
INSERT INTO "changed_row" VALUES(35,18,'sale','[1,1,"2027-01-15",""]',NULL);
INSERT INTO "changed_row" VALUES(36,19,'shop','[2]',NULL);
INSERT INTO "changed_row" VALUES(37,19,'sale','[2,1,"2027-01-12",""]',NULL);
INSERT INTO "changed_row" VALUES(38,19,'setting','["columns:tag|ware|stk|shop"]',NULL);
INSERT INTO "changed_row" VALUES(39,20,'channel','["C1"]',NULL);
INSERT INTO "changed_row" VALUES(40,21,'schedule','[1]',NULL);
INSERT INTO "changed_row" VALUES(41,21,'schedule','[2]',NULL);
INSERT INTO "changed_row" VALUES(42,22,'sale','[1,1,"2027-01-13",""]',NULL);
INSERT INTO "changed_row" VALUES(43,23,'item','[1]','{"id":1,"name":"抹茶","key":"抹茶","category":null,"unit":"個","aliases":"matcha","price":300.0,"cost":90.0,"salvage":null,"batch":null,"min":null,"max":null,"prep_days":null,"shelf_life":null,"stock":null,"stock_date":null,"pack":null,"min_order":null,"min_stock":null,"max_stock":null,"lead_days":null,"order_days":null,"holding_cost":null,"substitute":null,"supplier":null,"model":null,"discontinued":null,"made_here":null}');
INSERT INTO "changed_row" VALUES(44,23,'item','[1]',NULL);
INSERT INTO "changed_row" VALUES(45,23,'price_change','[1,"2027-01-14"]',NULL);
INSERT INTO "changed_row" VALUES(46,24,'item','[1]','{"id":1,"name":"抹茶","key":"抹茶","category":null,"unit":"個","aliases":"matcha","price":240.0,"cost":90.0,"salvage":null,"batch":null,"min":null,"max":null,"prep_days":null,"shelf_life":null,"stock":null,"stock_date":null,"pack":null,"min_order":null,"min_stock":null,"max_stock":null,"lead_days":null,"order_days":null,"holding_cost":null,"substitute":null,"supplier":null,"model":null,"discontinued":null,"made_here":null}');
INSERT INTO "changed_row" VALUES(47,24,'item','[1]',NULL);
INSERT INTO "changed_row" VALUES(48,24,'price_change','[1,"2027-01-14"]','{"item_id":1,"date":"2027-01-14","old":300.0,"new":240.0}');
INSERT INTO "changed_row" VALUES(49,24,'price_change','[1,"2027-01-14"]',NULL);
INSERT INTO "changed_row" VALUES(50,25,'sale','[1,1,"2027-01-13",""]','{"shop_id":1,"item_id":1,"date":"2027-01-13","run":"","sold":21.0,"made":23.0,"leftover":2.0,"sold_out":null,"price":null,"cost":null,"promo":null,"stores":null,"typed":1,"partial":0,"noted":1,"planned":null,"derived":null,"discarded":null}');
INSERT INTO "changed_row" VALUES(51,25,'sale','[1,1,"2027-01-13",""]',NULL);
INSERT INTO "changed_row" VALUES(52,26,'sale','[1,1,"2027-01-13",""]','{"shop_id":1,"item_id":1,"date":"2027-01-13","run":"","sold":21.0,"made":23.0,"leftover":2.0,"sold_out":null,"price":null,"cost":null,"promo":null,"stores":null,"typed":1,"partial":0,"noted":1,"planned":27.0,"derived":"made","discarded":null}');
INSERT INTO "changed_row" VALUES(53,26,'sale','[1,1,"2027-01-13",""]',NULL);
INSERT INTO "changed_row" VALUES(54,27,'usual_sales','[1,3,-1]',NULL);
INSERT INTO "changed_row" VALUES(55,27,'usual_sales','[2,3,-1]',NULL);
INSERT INTO "changed_row" VALUES(56,28,'adjustment','[1]',NULL);
INSERT INTO "changed_row" VALUES(57,28,'adjustment','[2]',NULL);
INSERT INTO "changed_row" VALUES(58,29,'ignored_day','[1,"2027-01-11"]',NULL);
INSERT INTO "changed_row" VALUES(59,29,'ignored_day','[2,"2027-01-11"]',NULL);
INSERT INTO "changed_row" VALUES(60,30,'day_hours','[1,"2027-01-18"]',NULL);
INSERT INTO "changed_row" VALUES(61,30,'day_hours','[2,"2027-01-18"]',NULL);
INSERT INTO "changed_row" VALUES(62,31,'shop','[1]','{"id":1,"name":"main","key":"main","latitude":35.33,"longitude":136.87,"opens":null,"closes":null,"lean":null}');
INSERT INTO "changed_row" VALUES(63,31,'shop','[1]',NULL);
INSERT INTO "changed_row" VALUES(64,31,'shop','[2]','{"id":2,"name":"Station","key":"station","latitude":null,"longitude":null,"opens":null,"closes":null,"lean":null}');
INSERT INTO "changed_row" VALUES(65,31,'shop','[2]',NULL);
INSERT INTO "changed_row" VALUES(66,32,'standing_order','[1]',NULL);
INSERT INTO "changed_row" VALUES(67,33,'opening','[2]',NULL);
INSERT INTO "changed_row" VALUES(68,33,'opening','[3]',NULL);
INSERT INTO "changed_row" VALUES(69,34,'item','[3]','{"id":3,"name":"Yuzu","key":"yuzu","category":null,"unit":null,"aliases":null,"price":null,"cost":null,"salvage":null,"batch":null,"min":null,"max":null,"prep_days":null,"shelf_life":null,"stock":null,"stock_date":null,"pack":null,"min_order":null,"min_stock":null,"max_stock":null,"lead_days":null,"order_days":null,"holding_cost":null,"substitute":null,"supplier":null,"model":null,"discontinued":null,"made_here":null,"made_to_order":null,"service":null}');
INSERT INTO "changed_row" VALUES(70,34,'item','[3]',NULL);
CREATE TABLE channel (
	id VARCHAR NOT NULL, 
	shop_id INTEGER NOT NULL, 
	CONSTRAINT pk_channel PRIMARY KEY (id), 
	CONSTRAINT fk_channel_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "channel" VALUES('C1',2);
CREATE TABLE conversation (
	"key" VARCHAR NOT NULL, 
	day DATE NOT NULL, 
	state VARCHAR NOT NULL, 
	CONSTRAINT pk_conversation PRIMARY KEY ("key")
);
INSERT INTO "conversation" VALUES('details:test','2027-01-13','["Yuzu: from your estimate, with no sales yet.", "Mon 18 Jan is a short day, so I expect 58% of the usual."]');
INSERT INTO "conversation" VALUES('details:#da68121c','2027-01-13','["Yuzu: from your estimate, with no sales yet.", "Mon 18 Jan is a short day, so I expect 58% of the usual."]');
CREATE TABLE conversation_lesson (
	kind VARCHAR NOT NULL, 
	typed VARCHAR NOT NULL, 
	meaning VARCHAR NOT NULL, 
	CONSTRAINT pk_conversation_lesson PRIMARY KEY (kind, typed)
);
INSERT INTO "conversation_lesson" VALUES('name','yuzupan','yuzu');
CREATE TABLE conversation_miss (
	id INTEGER NOT NULL, 
	day DATE NOT NULL, 
	who VARCHAR NOT NULL, 
	text VARCHAR NOT NULL, 
	CONSTRAINT pk_conversation_miss PRIMARY KEY (id)
);
INSERT INTO "conversation_miss" VALUES(1,'2027-01-13','terminal','forecast yuzupan');
CREATE TABLE day_hours (
	shop_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	opens INTEGER, 
	closes INTEGER, 
	CONSTRAINT pk_day_hours PRIMARY KEY (shop_id, date), 
	CONSTRAINT fk_day_hours_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "day_hours" VALUES(1,'2027-01-18',NULL,840);
INSERT INTO "day_hours" VALUES(2,'2027-01-18',NULL,840);
CREATE TABLE event (
	shop_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	name VARCHAR NOT NULL, 
	CONSTRAINT pk_event PRIMARY KEY (shop_id, date, name), 
	CONSTRAINT fk_event_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "event" VALUES(1,'2027-08-03','festival');
CREATE TABLE ignored_day (
	shop_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	CONSTRAINT pk_ignored_day PRIMARY KEY (shop_id, date), 
	CONSTRAINT fk_ignored_day_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "ignored_day" VALUES(1,'2027-01-11');
INSERT INTO "ignored_day" VALUES(2,'2027-01-11');
CREATE TABLE item (
	id INTEGER NOT NULL, 
	name VARCHAR NOT NULL, 
	"key" VARCHAR NOT NULL, 
	category VARCHAR, 
	unit VARCHAR, 
	aliases VARCHAR, 
	price FLOAT, 
	cost FLOAT, 
	salvage FLOAT, 
	batch FLOAT, 
	min FLOAT, 
	max FLOAT, 
	prep_days INTEGER, 
	shelf_life INTEGER, 
	stock FLOAT, 
	stock_date DATE, 
	pack FLOAT, 
	min_order FLOAT, 
	min_stock FLOAT, 
	max_stock FLOAT, 
	lead_days INTEGER, 
	order_days VARCHAR, 
	holding_cost FLOAT, 
	substitute VARCHAR, 
	supplier VARCHAR, 
	model VARCHAR, 
	discontinued DATE, made_here BOOLEAN, made_to_order BOOLEAN, service FLOAT, 
	CONSTRAINT pk_item PRIMARY KEY (id), 
	CONSTRAINT uq_item_key UNIQUE ("key")
);
INSERT INTO "item" VALUES(1,'抹茶','抹茶',NULL,'個','matcha',260.0,90.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "item" VALUES(2,'小麦粉','小麦粉',NULL,'g','flour',NULL,0.3,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,1000.0,NULL,NULL,NULL,1,'Wed Sat',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "item" VALUES(3,'Yuzu','yuzu',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0.9);
CREATE TABLE manager (
	user VARCHAR NOT NULL, 
	CONSTRAINT pk_manager PRIMARY KEY (user)
);
INSERT INTO "manager" VALUES('USTAFF');
CREATE TABLE open_order (
	id INTEGER NOT NULL, 
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	amount FLOAT NOT NULL, 
	arrives DATE NOT NULL, 
	CONSTRAINT pk_open_order PRIMARY KEY (id), 
	CONSTRAINT fk_open_order_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_open_order_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "open_order" VALUES(1,1,2,2000.0,'2027-01-14');
CREATE TABLE opening (
	id INTEGER NOT NULL, 
	shop_id INTEGER NOT NULL, 
	date DATE, 
	weekday INTEGER, 
	nth INTEGER, 
	holidays BOOLEAN NOT NULL, 
	open BOOLEAN NOT NULL, since DATE, 
	CONSTRAINT pk_opening PRIMARY KEY (id), 
	CONSTRAINT fk_opening_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "opening" VALUES(1,1,NULL,0,NULL,0,0,NULL);
INSERT INTO "opening" VALUES(2,1,NULL,3,NULL,0,0,'2027-03-01');
INSERT INTO "opening" VALUES(3,2,NULL,3,NULL,0,0,'2027-03-01');
CREATE TABLE own_forecast (
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	days INTEGER NOT NULL, 
	mean FLOAT NOT NULL, 
	sd FLOAT, 
	CONSTRAINT pk_own_forecast PRIMARY KEY (shop_id, item_id, date), 
	CONSTRAINT fk_own_forecast_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_own_forecast_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "own_forecast" VALUES(1,1,'2027-01-20',1,25.0,4.0);
CREATE TABLE plan_limit (
	id INTEGER NOT NULL, 
	shop_id INTEGER NOT NULL, 
	kind VARCHAR NOT NULL, 
	item_id INTEGER, 
	weekday INTEGER, 
	most FLOAT NOT NULL, date DATE, 
	CONSTRAINT pk_plan_limit PRIMARY KEY (id), 
	CONSTRAINT fk_plan_limit_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_plan_limit_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "plan_limit" VALUES(1,1,'use',2,NULL,9000.0,NULL);
CREATE TABLE preorder (
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	amount FLOAT NOT NULL, customers VARCHAR, 
	CONSTRAINT pk_preorder PRIMARY KEY (shop_id, item_id, date), 
	CONSTRAINT fk_preorder_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_preorder_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "preorder" VALUES(1,1,'2027-01-15',5.0,NULL);
CREATE TABLE price_change (
	item_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	old FLOAT NOT NULL, 
	new FLOAT NOT NULL, 
	CONSTRAINT pk_price_change PRIMARY KEY (item_id, date), 
	CONSTRAINT fk_price_change_item_id FOREIGN KEY(item_id) REFERENCES item (id)
);
INSERT INTO "price_change" VALUES(1,'2027-01-14',300.0,260.0);
CREATE TABLE proposal (
	id VARCHAR NOT NULL, 
	kind VARCHAR NOT NULL, 
	lines VARCHAR NOT NULL, 
	basis VARCHAR NOT NULL, 
	last_day DATE NOT NULL, 
	shown INTEGER NOT NULL, 
	accepted_in INTEGER, 
	CONSTRAINT pk_proposal PRIMARY KEY (id)
);
INSERT INTO "proposal" VALUES('b55166f2','plan','[[1, 1, "2027-01-15", 32.0]]','','2027-01-15',1,18);
INSERT INTO "proposal" VALUES('a5e3f243','plan','[[1, 1, "2027-01-13", 27.0]]','','2027-01-13',2,25);
CREATE TABLE recipe (
	item_id INTEGER NOT NULL, 
	ingredient_id INTEGER NOT NULL, 
	amount FLOAT NOT NULL, 
	CONSTRAINT pk_recipe PRIMARY KEY (item_id, ingredient_id), 
	CONSTRAINT fk_recipe_ingredient_id FOREIGN KEY(ingredient_id) REFERENCES item (id), 
	CONSTRAINT fk_recipe_item_id FOREIGN KEY(item_id) REFERENCES item (id)
);
INSERT INTO "recipe" VALUES(1,2,50.0);
CREATE TABLE reorder_rule (
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	kind VARCHAR NOT NULL, 
	levels VARCHAR NOT NULL, 
	lot FLOAT NOT NULL, 
	order_days VARCHAR, 
	CONSTRAINT pk_reorder_rule PRIMARY KEY (shop_id, item_id), 
	CONSTRAINT fk_reorder_rule_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_reorder_rule_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "reorder_rule" VALUES(1,2,'reorder_point','[6000.0]',4000.0,'Wed Sat');
CREATE TABLE sale (
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	run VARCHAR NOT NULL, 
	sold FLOAT, 
	made FLOAT, 
	leftover FLOAT, 
	sold_out BOOLEAN, 
	price FLOAT, 
	cost FLOAT, 
	promo FLOAT, 
	stores FLOAT, 
	typed BOOLEAN DEFAULT '0' NOT NULL, 
	partial BOOLEAN DEFAULT '0' NOT NULL, 
	noted BOOLEAN DEFAULT '0' NOT NULL, planned FLOAT, derived VARCHAR, discarded BOOLEAN, sold_out_minute INTEGER, discount FLOAT, 
	CONSTRAINT pk_sale PRIMARY KEY (shop_id, item_id, date, run), 
	CONSTRAINT fk_sale_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_sale_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
)
 WITHOUT ROWID

;
INSERT INTO "sale" VALUES(1,1,'2027-01-03','',22.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-04','',9.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-05','',21.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-06','',25.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-07','',26.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-08','',23.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-09','',26.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-10','',17.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-11','',22.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-12','',21.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-13','',21.0,24.0,3.0,NULL,NULL,NULL,NULL,NULL,1,0,1,27.0,'made',NULL,NULL,NULL);
INSERT INTO "sale" VALUES(1,1,'2027-01-15','',NULL,32.0,NULL,NULL,NULL,NULL,NULL,NULL,1,0,1,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "sale" VALUES(2,1,'2027-01-12','',3.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE sales_period (
	shop_id INTEGER NOT NULL, 
	first DATE NOT NULL, 
	last DATE NOT NULL, 
	CONSTRAINT pk_sales_period PRIMARY KEY (shop_id, first, last), 
	CONSTRAINT fk_sales_period_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "sales_period" VALUES(1,'2027-01-03','2027-01-12');
INSERT INTO "sales_period" VALUES(2,'2027-01-12','2027-01-12');
CREATE TABLE saved_launch (
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	start DATE NOT NULL, 
	stores FLOAT NOT NULL, 
	like_id INTEGER, 
	CONSTRAINT pk_saved_launch PRIMARY KEY (shop_id, item_id), 
	CONSTRAINT fk_saved_launch_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_saved_launch_like_id FOREIGN KEY(like_id) REFERENCES item (id), 
	CONSTRAINT fk_saved_launch_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "saved_launch" VALUES(1,3,'2027-01-26',1.0,1);
CREATE TABLE schedule (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	text VARCHAR NOT NULL, 
	weekdays VARCHAR NOT NULL, 
	monthday INTEGER, 
	minute INTEGER NOT NULL, 
	keeps BOOLEAN NOT NULL, 
	channel VARCHAR, 
	owner VARCHAR NOT NULL, 
	done_for DATE NOT NULL
);
INSERT INTO "schedule" VALUES(1,'"Station" weekly report','Mon',NULL,420,1,'C1','terminal','2027-01-11');
INSERT INTO "schedule" VALUES(2,'"Station" order','Mon',NULL,425,1,'C1','terminal','2027-01-11');
CREATE TABLE setting (
	"key" VARCHAR NOT NULL, 
	value VARCHAR NOT NULL, 
	CONSTRAINT pk_setting PRIMARY KEY ("key")
);
INSERT INTO "setting" VALUES('language','en');
INSERT INTO "setting" VALUES('_data_version','4dce79a5410a49c0');
INSERT INTO "setting" VALUES('budget:1','9000.0');
INSERT INTO "setting" VALUES('_weather_fetched:1','');
INSERT INTO "setting" VALUES('_weather_failed:1','');
INSERT INTO "setting" VALUES('columns:tag|ware|stk|shop','{"date": "Tag", "item": "Ware", "sold": "Stk"}');
CREATE TABLE shop (
	id INTEGER NOT NULL, 
	name VARCHAR NOT NULL, 
	"key" VARCHAR NOT NULL, 
	latitude FLOAT, 
	longitude FLOAT, opens INTEGER, closes INTEGER, lean INTEGER, 
	CONSTRAINT pk_shop PRIMARY KEY (id), 
	CONSTRAINT uq_shop_key UNIQUE ("key")
);
INSERT INTO "shop" VALUES(1,'main','main',35.33,136.87,420,1140,NULL);
INSERT INTO "shop" VALUES(2,'Station','station',NULL,NULL,420,1140,NULL);
CREATE TABLE standing_order (
	id INTEGER NOT NULL, 
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	weekday INTEGER NOT NULL, 
	amount FLOAT NOT NULL, 
	customer VARCHAR, 
	since DATE NOT NULL, 
	until DATE, 
	CONSTRAINT pk_standing_order PRIMARY KEY (id), 
	CONSTRAINT fk_standing_order_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id), 
	CONSTRAINT fk_standing_order_item_id FOREIGN KEY(item_id) REFERENCES item (id)
);
INSERT INTO "standing_order" VALUES(1,1,1,1,3.0,'Tanaka','2027-01-14',NULL);
CREATE TABLE stock_entry (
	id INTEGER NOT NULL, 
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	kind VARCHAR NOT NULL, 
	amount FLOAT NOT NULL, 
	at_closing BOOLEAN NOT NULL, backdated BOOLEAN, 
	CONSTRAINT pk_stock_entry PRIMARY KEY (id), 
	CONSTRAINT fk_stock_entry_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_stock_entry_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "stock_entry" VALUES(1,1,2,'2027-01-13','count',3000.0,0,NULL);
CREATE TABLE stored_forecast (
	shop_id INTEGER NOT NULL, 
	model VARCHAR NOT NULL, 
	made_on DATE NOT NULL, 
	version VARCHAR NOT NULL, 
	arrays BLOB NOT NULL, 
	CONSTRAINT pk_stored_forecast PRIMARY KEY (shop_id, model, made_on), 
	CONSTRAINT fk_stored_forecast_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "stored_forecast" VALUES(1,'record','2027-01-13','3:4dce79a5410a49c0',X'504B03042D0000000000000021003E9A145EFFFFFFFFFFFFFFFF0C0014006974656D5F6964732E6E70790100100088000000000000008800000000000000934E554D5059010076007B276465736372273A20273C6938272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028312C292C207D2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200A0100000000000000504B03042D0000000000000021006153C65EFFFFFFFFFFFFFFFF090014006B6E6F74732E6E707901001000A002000000000000A002000000000000934E554D5059010076007B276465736372273A20273C6634272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028312C20382C203137292C207D2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200AF7529C40BB8AD14081F40641E7B628418F0C4E4179F57641D2B8914189C0A941E091C341D92CDF417391FC41D7DF0D42C45B1E4283BC2F4211024242702C5542A03B69426453B940495BEF40B5E61541E554374134F85B4151E88141176F97416D90AE41524CC741C7A2E141CB93FD41AF8F0D42C0221D4219832D42BAB03E42A3AB5042D37363423D128C407016BD4098C9F440DA951941621E3C4165FE6141F19A85416CE29B41A5D5B3419A74CD414DBFE841DEDA0242F52B1242EA522242BD4F33427022454200CB5742A6639C402E98D2405E190841A7992A41F3CC504141B37A414926944173CCAC411F4CC7414BA5E341FDEB004214F21042ECE4214285C43342DF904642F9495A42D4EF6E42C6ED5040071D954048C9C840D3BD0141119A22415DF94641B9DB6E4191208D41CD94A44191CABD41DCC1D841AE7AF54184FA094274181A4228172B42A0F63C42DCB64F424EC9E73FED92384030288540818EB440697CEA40F47813417EF73441D4B95941FBDF8041F2849641CECBAD4190B4C641373FE141C56BFD411C9D0D4248551D4268DE2D4277524040DCA18C401D83C040FFCCFB40C13F1F41534D4441350F6D41B4C28C41F5D7A4415FC7BE41F090DA41AA34F84146D90B424B851C42651E2E4292A44042D317544268F85540FEB09A40F232D24008C108412D4F2C41E7C35341371F7F418E309741CBC4B041524CCC4125C7E941A19A0442554B1542AEF52642AC99394250374D4299CE6142504B03042D000000000000002100212CF904FFFFFFFFFFFFFFFF0D0014006C6173745F73616C652E6E70790100100088000000000000008800000000000000934E554D5059010076007B276465736372273A20273C4D385B445D272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028312C292C207D2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200A5F51000000000000504B01022D032D0000000000000021003E9A145E88000000880000000C00000000000000000000008001000000006974656D5F6964732E6E7079504B01022D032D0000000000000021006153C65EA0020000A00200000900000000000000000000008001C60000006B6E6F74732E6E7079504B01022D032D000000000000002100212CF90488000000880000000D00000000000000000000008001A10300006C6173745F73616C652E6E7079504B05060000000003000300AC000000680400000000');
CREATE TABLE task (
	"key" VARCHAR NOT NULL, 
	request VARCHAR, 
	due DATETIME NOT NULL, 
	expires DATETIME NOT NULL, 
	tries INTEGER NOT NULL, 
	step INTEGER NOT NULL, 
	sending BOOLEAN NOT NULL, 
	channel VARCHAR, 
	ts VARCHAR, 
	CONSTRAINT pk_task PRIMARY KEY ("key")
);
INSERT INTO "task" VALUES('C1:1800000000.000001','{"text": "help", "channel": "C1", "user": "USTAFF", "conversation": null, "thread": null, "kind": "message", "response_url": null, "shared": false, "source": null, "files": [], "pasted": [], "values": {}}','2027-01-13 00:00:00.000000','2027-01-14 00:00:00.000000',0,0,0,NULL,NULL);
CREATE TABLE usual_sales (
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	weekday INTEGER NOT NULL, 
	amount FLOAT NOT NULL, 
	CONSTRAINT pk_usual_sales PRIMARY KEY (shop_id, item_id, weekday), 
	CONSTRAINT fk_usual_sales_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id), 
	CONSTRAINT fk_usual_sales_item_id FOREIGN KEY(item_id) REFERENCES item (id)
);
INSERT INTO "usual_sales" VALUES(1,3,-1,12.0);
INSERT INTO "usual_sales" VALUES(2,3,-1,12.0);
CREATE TABLE weather (
	id INTEGER NOT NULL, 
	shop_id INTEGER, 
	date DATE NOT NULL, 
	temperature FLOAT, 
	humidity FLOAT, 
	rain FLOAT, 
	source VARCHAR NOT NULL, 
	CONSTRAINT pk_weather PRIMARY KEY (id), 
	CONSTRAINT fk_weather_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "weather" VALUES(1,NULL,'2027-01-12',4.5,NULL,0.0,'file');
CREATE INDEX ix_change_request ON change (request);
CREATE INDEX ix_changed_row_change_id ON changed_row (change_id);
CREATE INDEX ix_conversation_day ON conversation (day);
CREATE INDEX ix_task_expires ON task (expires);
CREATE INDEX ix_stock_entry_shop_id ON stock_entry (shop_id);
CREATE INDEX ix_weather_date ON weather (date);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('schedule',2);
COMMIT;
